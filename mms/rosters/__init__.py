"""A table and its result as days: the calendar, shifts' names, amounts and the grid."""
