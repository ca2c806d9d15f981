"""The `.goals` notation."""
