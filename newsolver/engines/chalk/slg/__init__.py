"""chalk's SLG engine."""
