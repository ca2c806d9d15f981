"""Random programs. Each generator takes all its chance from `dice.py`."""
