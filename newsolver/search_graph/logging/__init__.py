"""How the search graph tells its decisions, and how those become events."""
