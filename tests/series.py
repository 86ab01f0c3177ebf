"""Many questions about one instance."""

from dataclasses import replace

import mms


class Series:
    """Solves one instance with one solver, again and again.

    The paper's solvers settle all shares before they look at the objective, so each solve would begin with the very
    same work. The first one lends its shares to the rest, but not its allocation. `auto` mixes the two, and gets
    nothing.
    """

    def __init__(self, instance, solver, time_limit):
        self._instance, self._solver, self._time_limit = instance, solver, time_limit
        self._lent = None

    def solve(self, objective, ties="total"):
        result = mms.solve(self._instance, objective, self._solver, self._time_limit, ties=ties, previous=self._lent)
        if self._lent is None and self._solver != "auto":
            self._lent = replace(result, owners=None)
        return result
