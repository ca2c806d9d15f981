"""The real compiler: writing scenarios for it, running it, and comparing with it."""
