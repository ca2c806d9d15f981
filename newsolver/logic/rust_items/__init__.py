"""What a Rust or chalk program declares, as plain data."""
