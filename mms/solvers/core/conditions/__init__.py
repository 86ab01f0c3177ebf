"""The solvers' second form of rule, for what a row cannot say: `form.py` defines it, and `rules.py` writes it."""
