"""Comparisons, explanations, what-if changes and sweeps."""
