"""A released address of `mms.comparing.compare`."""

from mms.comparing.compare import Comparison, Entry, SolverRun, as_entry, compare, race

__all__ = ["Comparison", "Entry", "SolverRun", "as_entry", "compare", "race"]
