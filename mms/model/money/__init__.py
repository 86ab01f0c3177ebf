"""Settling in money: what is to be shared, the payments, and their check."""
