"""What a team has said, and the table that is compiled from it."""
