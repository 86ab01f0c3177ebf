"""Why this bundle, why no schedule, and whether a stored result still holds."""
