"""Decision logs: reading them, and every view of them. A view is built from events alone."""
