"""The stack, the two caches and their sets. They hold state, and decide nothing."""
