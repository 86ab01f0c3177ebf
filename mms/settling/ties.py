"""Among allocations with one total, one in which little is paid in.

With one price list for all this is number partitioning, so only few ties are all tried. Floats steer the choice, and
nothing is claimed of it.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from mms.model.instance import Instance, Ints
from mms.settling.envy_graph import bundle_worths, heaviest_paths
from mms.solvers.core.clock import Clock
from mms.solvers.core.problem import Floats, Problem
from mms.solvers.core.question import any_schedule

MOST_TRIED_IN_FULL = 2_500
MOST_HALF_LISTED = 100_000  # partial allocations, while the ties are listed
# The local search's work is counted in cells of the matrices that it builds, so that it ends alike on any machine.
WORK, WORK_OF_A_CALL = 40_000_000, 10_000
MOST_GIVEN, MOST_TAKEN = 40, 1_000  # the things that one step considers, of a payer and of the others
TRIES_A_STEP = 3
MOST_SHAKES, EXCHANGES_A_SHAKE = 60, 2
DIGITS = 3  # past these, in the table's smallest unit, a difference is float noise


class Rank(NamedTuple):
    """Less is better."""

    penalty: int
    leaves_envy: bool
    paid_in: float
    squares: float  # of the payments, which is least when they are alike


class Candidate(NamedTuple):
    rank: Rank
    owners: Ints
    worths: Ints
    payments: Floats


class Exchanges(NamedTuple):
    """One person gives a thing to a taker, and gets another back or, for -1, none."""

    given: Ints
    taker: Ints
    taken: Ints


class TieSearch:
    def __init__(self, instance: Instance, problem: Problem, cash: float, clock: Clock, seed: int) -> None:
        self._values, self._problem, self._clock = instance.values, problem, clock
        self._people, self._cash = len(instance.agents), cash * instance.scale
        self._parts = np.array(instance.parts, dtype=float)
        self._is_equal = len(set(instance.parts)) == 1
        self._entitled = self._parts * (self._values.sum(axis=1) + self._cash)
        self._gains = np.vstack([self._values, np.zeros(problem.jobs, dtype=np.int64)])
        self._losses = np.where(problem.allowed, self._gains, self._gains.min()).max(axis=0) - self._gains
        self._budget, self._random, self._work = any_schedule(problem), np.random.default_rng(seed), 0

    def admits(self, owners: Ints) -> bool:
        return self._budget.accepts(owners, self._problem.bin_values(owners)) and self._problem.admits(owners)

    def to_highest_bidders(self) -> Ints:
        """It may break rules on bundles. Of several who bid alike, whoever has the least so far gets the thing."""
        best = self._problem.allowed & (self._losses == 0)
        owners, is_tied = best.argmax(axis=0), best[:-1].sum(axis=0) > 1
        room = np.append(self._entitled, 0.0)
        np.subtract.at(room, owners[~is_tied], self._gains[owners[~is_tied], ~is_tied])
        tied = np.flatnonzero(is_tied)
        for job in tied[np.argsort(-np.abs(self._gains[owners[tied], tied]), kind="stable")].tolist():
            bidders, value = np.flatnonzero(best[:-1, job]), self._gains[owners[job], job]
            owners[job] = bidders[np.argmax(room[bidders] * (1 if value >= 0 else -1))]
            room[owners[job]] -= value
        return np.asarray(owners)

    def least_paid_in(self, start: Ints) -> Ints:
        """`start` keeps the rules. The answer does too, and has the same total."""
        best = self._judged(start, bundle_worths(self._values, start))
        if (ties := self._all_ties(start)) is not None:
            for owners in ties:
                if not self._clock.expired and self.admits(owners):
                    best = min(best, self._changed(best, owners), key=lambda each: each.rank)
            return best.owners
        best = self._descended(best)
        for _ in range(MOST_SHAKES):
            if not self._is_spent:
                best = min(best, self._descended(self._shaken(best)), key=lambda each: each.rank)
        return best.owners

    @property
    def _is_spent(self) -> bool:
        return self._work > WORK or self._clock.expired

    def _judged(self, owners: Ints, worths: Ints) -> Candidate:
        paths = heaviest_paths(worths) if self._is_equal else None
        claims = self._entitled if paths is None or paths.cycle else paths.weights.astype(float)
        values = worths.diagonal()
        payments = claims + self._parts * (values.sum() + self._cash - claims.sum()) - values
        paid_in, squares = (round(float(each.sum()), DIGITS) for each in (np.maximum(-payments, 0), payments**2))
        penalty = -int(self._problem.table[-1, owners == self._people].sum())
        self._work += WORK_OF_A_CALL + worths.size
        return Candidate(Rank(penalty, bool(paths and paths.cycle), paid_in, squares), owners, worths, payments)

    def _changed(self, near: Candidate, owners: Ints) -> Candidate:
        worths = near.worths.copy()
        for job in np.flatnonzero(owners != near.owners).tolist():
            for holder, sign in ((near.owners[job], -1), (owners[job], 1)):
                if holder < self._people:
                    worths[:, holder] += sign * self._values[:, job]
        return self._judged(owners, worths)

    def _all_ties(self, start: Ints) -> Ints | None:
        """Every allocation that loses as much against the highest bids, rules or not. None if there are too many."""
        slack = self._losses[start, np.arange(len(start))].sum()
        options = self._problem.allowed & (self._losses <= slack)
        open_jobs = np.flatnonzero(options.sum(axis=0) > 1)
        chosen, lost = np.zeros((1, 0), dtype=np.uint8), np.zeros(1, dtype=np.int64)
        for job in open_jobs.tolist():
            bins = np.flatnonzero(options[:, job])
            if len(lost) * len(bins) > MOST_HALF_LISTED or self._clock.expired:
                return None
            row, place = np.nonzero(lost[:, None] + self._losses[bins, job] <= slack)
            chosen = np.column_stack([chosen[row], bins[place].astype(np.uint8)])
            lost = lost[row] + self._losses[bins[place], job]
        chosen = chosen[lost == slack]
        if len(chosen) > MOST_TRIED_IN_FULL or len(chosen) * (self._people**2 + len(start)) > WORK:
            return None
        ties = np.tile(start, (len(chosen), 1))
        ties[:, open_jobs] = chosen
        return ties

    def _exchanges(self, owners: Ints, giver: int) -> Exchanges:
        """Those that keep the total."""
        own = self._some(np.flatnonzero(owners == giver), MOST_GIVEN)
        others = self._some(np.flatnonzero((owners != giver) & (owners < self._people)), MOST_TAKEN)
        allowed, holders = self._problem.allowed, owners[others]
        gains, may_take = self._values[:, own] - self._values[giver, own], allowed[:-1, own]
        may_take[giver] = False
        taker, moved = np.nonzero(may_take & (gains == 0))
        back = self._values[giver, others] - self._values[holders, others]
        taken, given = np.nonzero(
            may_take[holders] & (gains[holders] + back[:, None] == 0) & allowed[giver, others, None]
        )
        self._work += WORK_OF_A_CALL + len(own) * len(others)
        return Exchanges(
            own[np.append(moved, given)],
            np.append(taker, holders[taken]),
            np.append(np.full(len(moved), -1), others[taken]),
        )

    def _some(self, jobs: Ints, most: int) -> Ints:
        return jobs if len(jobs) <= most else self._random.choice(jobs, most, replace=False)

    def _made(self, near: Candidate, giver: int, exchanges: Exchanges, order: Ints) -> Iterator[Candidate]:
        """Of the first few in this order, those that keep the rules."""
        for place in order[:TRIES_A_STEP].tolist():
            owners = near.owners.copy()
            owners[exchanges.given[place]] = exchanges.taker[place]
            if exchanges.taken[place] >= 0:
                owners[exchanges.taken[place]] = giver
            self._work += WORK_OF_A_CALL + len(owners)
            if self.admits(owners):
                yield self._changed(near, owners)

    def _promising(self, near: Candidate, giver: int, exchanges: Exchanges) -> Ints:
        """Best first, as if everyone's outcome stayed and only the two payments changed."""
        given, taker, taken = exchanges
        pair = np.array([np.full(len(given), giver), taker])
        shifts = self._values[pair, given] - np.where(taken < 0, 0, self._values[pair, taken])
        before = near.payments[pair]
        after = before + shifts * np.array([[1], [-1]])
        paid_in = (np.maximum(-after, 0) - np.maximum(-before, 0)).sum(axis=0).round(DIGITS)
        squares = (after**2 - before**2).sum(axis=0).round(DIGITS)
        better = np.flatnonzero((paid_in < 0) | ((paid_in == 0) & (squares < 0)))
        return np.asarray(better[np.lexsort((squares[better], paid_in[better]))])

    def _descended(self, best: Candidate) -> Candidate:
        start = None
        while best is not start:
            start = best
            for giver in np.argsort(best.payments, kind="stable").tolist():
                if self._is_spent:
                    return best
                exchanges = self._exchanges(best.owners, giver)
                made = self._made(best, giver, exchanges, self._promising(best, giver, exchanges))
                best = next((each for each in made if each.rank < best.rank), best)
        return best

    def _shaken(self, near: Candidate) -> Candidate:
        for giver in self._random.integers(self._people, size=EXCHANGES_A_SHAKE).tolist():
            exchanges = self._exchanges(near.owners, giver)
            near = next(self._made(near, giver, exchanges, self._random.permutation(len(exchanges.given))), near)
        return near
