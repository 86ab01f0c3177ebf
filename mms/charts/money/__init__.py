"""Charts of a settlement in money."""
