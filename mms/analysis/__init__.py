"""The released addresses of what-if changes, comparisons and the next period. The code is in other folders."""
