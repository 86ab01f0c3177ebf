"""Reading a sheet from where its people and its jobs are. The user points, or the search proposes where."""
