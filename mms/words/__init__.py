"""Results and rules in plain words."""
