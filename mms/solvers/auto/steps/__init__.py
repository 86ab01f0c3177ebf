"""What `auto` does when. A round runs one list's steps in order, until the search is settled."""
