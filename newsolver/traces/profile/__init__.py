"""Where the work of a trace went, and why."""
