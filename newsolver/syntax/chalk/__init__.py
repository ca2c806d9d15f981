"""chalk's syntax for programs and goals."""
