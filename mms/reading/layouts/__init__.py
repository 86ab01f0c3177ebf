"""The known ways in which sheets are laid out. Each layout is a function from a `Sheet` to a `Table`, or None if the
sheet is not of its kind. `LAYOUTS` in `mms.reading.proposals` lists them."""
