"""Compiled inner loops. Each file stands alone, because Numba's cache does not notice changes in another."""
