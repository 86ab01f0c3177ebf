"""Pointing at the answer: the grids on Results, and the dialog that a click on them opens."""
