"""Types and predicates as terms, and inference over them."""
