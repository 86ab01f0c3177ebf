"""Rosters as one line of days for each person, planned whole as a shortest path."""
