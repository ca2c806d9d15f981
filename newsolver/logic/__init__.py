"""Results, terms and programs: what the engines work on."""
