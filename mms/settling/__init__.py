"""Settling in money: the allocation with the largest total, the payments, and who pays whom."""
