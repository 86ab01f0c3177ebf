"""Where the people and the jobs may be, in a sheet of no known layout. It finds what a user could point at."""
