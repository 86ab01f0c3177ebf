"""What the server answers in plain HTTP, beside the dashboard: the links, the feeds and the password."""
