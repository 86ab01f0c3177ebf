"""Links for a team: what they ask, taking the answers in, and what each may see. docs/links.md describes them."""
