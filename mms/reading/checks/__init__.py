"""The one check that every proposed reading faces, whichever layout made it."""
