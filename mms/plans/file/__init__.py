"""A plan as a TOML file, which docs/plans.md describes. Scenario files hold the same document as JSON."""
