"""The settings that are lists, as callers give them and as they are stored. `rules/` checks allocations by them."""
