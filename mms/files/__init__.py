"""Tables, scenarios and reports, in and out."""
