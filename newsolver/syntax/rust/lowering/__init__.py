"""The syntax tree to plain data: names resolved, and types and bounds as terms."""
