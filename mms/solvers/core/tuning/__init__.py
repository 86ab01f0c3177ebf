"""The tuning numbers, one immutable object for each search. They decide how fast an answer comes, never what is true.

Work is counted in steps of about one annealing move. To try a change, run `python -m benchmarks`.

Two sorts of number stand elsewhere. Those that are compiled into a kernel are at the top of its own file, because
Numba's cache does not notice a change in any other. The sizes past which a solver refuses, or is not believed, are in
`paper/` and in `engines/trust.py`.
"""
