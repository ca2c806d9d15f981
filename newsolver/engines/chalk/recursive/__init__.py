"""chalk's recursive solver."""
