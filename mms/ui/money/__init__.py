"""Settling in money on the pages."""
