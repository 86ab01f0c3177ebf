"""A released address of `mms.comparing.difference`."""

from mms.comparing.difference import Difference, Move, Shift, difference, owner_names, same_allocation

__all__ = ["Difference", "Move", "Shift", "difference", "owner_names", "same_allocation"]
