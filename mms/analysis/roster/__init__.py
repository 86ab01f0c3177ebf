"""A released address; see `mms.analysis`."""
