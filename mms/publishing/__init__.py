"""Published versions of a roster or a division, and what changes from one to the next."""
