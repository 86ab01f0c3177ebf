"""A *line* is one person's days, in order. These are the rules on lines, and on who works beside whom."""
