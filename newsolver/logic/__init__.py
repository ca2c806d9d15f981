"""What the engines work on. The search graph needs only `results.py`.

The other files here are about `.goals` programs. Rust and chalk are in the folders.
"""
