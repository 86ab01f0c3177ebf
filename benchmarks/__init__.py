"""Speed and quality, measured beside the baseline. Run with `make bench`."""
