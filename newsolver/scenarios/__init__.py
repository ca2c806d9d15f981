"""Scenario files as tests: their expectations, checked and rewritten."""
