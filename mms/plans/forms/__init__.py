"""What the dashboard's forms ask for, to and from a plan."""
