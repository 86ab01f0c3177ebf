"""A released address of `mms.plans.periods`."""

from mms.plans.periods import next_dates, next_period

__all__ = ["next_dates", "next_period"]
