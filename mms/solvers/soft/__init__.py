"""Soft rules: the fewest breaches, among the assignments that tie in all that comes before them."""
