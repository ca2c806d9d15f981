"""Trait goals on the search graph, evaluated as rustc's next solver does."""
