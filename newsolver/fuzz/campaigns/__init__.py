"""Checking many random programs on many cores, and turning a faulty one into a finding."""
