"""chalk's two solvers, and the clauses and canonical goals that they share."""
