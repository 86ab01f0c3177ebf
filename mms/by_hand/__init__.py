"""Changing an allocation by hand: who could take a job, and what is proved once they have."""
