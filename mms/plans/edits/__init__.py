"""Changes to a plan. Each returns a new plan and leaves the old one as it was."""
