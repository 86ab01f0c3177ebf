"""The links on the organiser's pages."""
