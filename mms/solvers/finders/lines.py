"""Sets up the line annealer: for a search under hard conditions, for even ties, and for the fewest breaches."""

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from mms.model.instance import NO_DAY, NOBODY, Ints
from mms.solvers.core.conditions.form import OWN_RULES, RANKS, RHYTHM, Conditions
from mms.solvers.core.goals import LeastStanding
from mms.solvers.core.problem import Floats, Problem
from mms.solvers.core.question import Question
from mms.solvers.core.search import Search
from mms.solvers.core.solver import Effort
from mms.solvers.core.tuning.annealing import LeximinParameters
from mms.solvers.core.tuning.lines import LINES, Cooling
from mms.solvers.finders.annealer_arrays import by_job, row_weights
from mms.solvers.finders.leximin import LeximinAnnealing
from mms.solvers.kernels import line_annealer
from mms.solvers.kernels.line_annealer import GAIN, RELIEF

NO_NEED = -(2**62)


class Aim(NamedTuple):
    """What a run must keep, and what it seeks beyond that. Breaches of the problem's soft conditions come first."""

    question: Question
    top: Floats | None = None  # by bin, the value to get near
    gain: Ints | None = None  # to raise, up to `top_gain`
    top_gain: int = 0
    cuts_shortfalls: bool = False
    peer: Ints | None = None  # equal for bins that may exchange their targets


def anneal_lines(problem: Problem, start: Ints, aim: Aim, cooling: Cooling, effort: Effort) -> Ints | None:
    """The best assignment on the way that keeps every rule and answers the question."""
    gain = aim.question.gain if aim.gain is None else aim.gain
    arrays = _arrays(problem, np.zeros_like(problem.table) if gain is None else gain)
    settings = _settings(problem, aim, gain, cooling)
    state = _state(arrays, settings, start, np.array(aim.question.targets), effort.seed)
    line_annealer.anneal_lines(arrays, settings, state, effort.steps, effort.clock.flag)
    return state.best if state.tally[line_annealer.RECORDS] else None


def aim_of(search: Search) -> Aim:
    """Any assignment that passes the base or, once there is one, a better one."""
    goal = search.goal
    if search.lower is None:
        return Aim(goal.base)
    if goal.gain is not None:
        return Aim(goal.base, gain=goal.gain, top_gain=int(search.upper))
    if goal.costs is not None:
        return Aim(goal.above(search.lower), cuts_shortfalls=True)
    return Aim(goal.above(search.lower), np.array(goal.at_least(search.upper).targets, dtype=float))


class LineLeximin(LeximinAnnealing):
    """Under hard conditions. Drawing everyone towards a standing above the highest raises the low ones most."""

    goal: LeastStanding

    def descend(self, start: Ints, effort: Effort) -> Ints | None:
        return self._towards_the_top(start, None, LINES.cold, effort)

    def anneal(
        self, start: Ints, floor: Fraction, pivot: Fraction, parameters: LeximinParameters, effort: Effort
    ) -> Ints | None:
        return self._towards_the_top(start, floor, LINES.drawn(effort.seed), effort)

    def _towards_the_top(self, start: Ints, floor: Fraction | None, cooling: Cooling, effort: Effort) -> Ints | None:
        values, floors = self.problem.bin_values(start), self._floors(start, floor)
        highest = float(max(self.goal.agent_score(agent, values[agent]) for agent in self.goal.counted))
        top = np.where(self._stake > 0, self._zero + (highest + self.job_step) * self._stake, floors)
        return anneal_lines(self.problem, start, Aim(Question(tuple(floors.tolist())), top), cooling, effort)


def _settings(problem: Problem, aim: Aim, gain: Ints | None, cooling: Cooling) -> line_annealer.Settings:
    question, costs, bins = aim.question, aim.question.shortfalls, problem.agents + 1
    sizes = np.abs(problem.table)
    typical = (sizes.sum(axis=1) / np.count_nonzero(sizes, axis=1).clip(1)).clip(1)[problem.valuation]
    owed, rate = (np.array(row, dtype=np.int64) for row in ((costs.owed, costs.rate) if costs else ((), ())))
    need, unit, reward = np.full(2, NO_NEED), np.ones(2), np.zeros(2)
    if gain is not None:
        unit[GAIN], reward[GAIN] = _typical_step(problem, gain), aim.gain is not None
        need[GAIN] = question.need if question.gain is gain else NO_NEED
    if costs is not None:
        need[RELIEF], unit[RELIEF], reward[RELIEF] = -costs.allowance, (rate * typical[:-1]).mean(), aim.cuts_shortfalls
    top = np.zeros(bins) if aim.top is None else aim.top
    # The pull on a target is about 1 for a job, however far its top is.
    distance = np.maximum(top - np.array(question.targets), typical)
    present = LINES.weights_of(problem.conditions.rank)
    hard_weight = cooling.stiffness * LINES.hard_weight * max(1.0, present.max())
    return line_annealer.Settings(
        typical=typical,
        peer=np.arange(bins) if aim.peer is None else aim.peer,
        aim=top,
        aim_weight=(aim.top is not None) * LINES.aim_weight / (typical * distance),
        owed=owed,
        rate=rate,
        need=need,
        unit=unit,
        reward=reward,
        row_weight=row_weights(problem, hard_weight),
        hard_weight=hard_weight,
        rank_weight=present,
        spreads=np.isin(np.arange(RANKS), (OWN_RULES, RHYTHM)).astype(np.int64),
        spread_weight=LINES.spread_weight,
        enough=float(-reward[GAIN] * aim.top_gain / unit[GAIN]),
        start_temperature=cooling.start,
        end_temperature=cooling.end,
    )


def _typical_step(problem: Problem, gain: Ints) -> float:
    """By how much a job's gain differs between bins, where it does."""
    by_bin = gain[problem.valuation]
    spread = np.where(problem.allowed, by_bin, by_bin.min()).max(axis=0)
    spread -= np.where(problem.allowed, by_bin, by_bin.max()).min(axis=0)
    return float(spread[spread > 0].mean()) if (spread > 0).any() else 1.0


def _arrays(problem: Problem, gain: Ints) -> line_annealer.Arrays:
    rows, conditions = problem.rows, problem.conditions
    if (key := (_by_day, problem.choices)) not in conditions.derived:
        conditions.derived[key] = _by_day(problem)
    (mark_start, marks), (term_start, terms) = conditions.by_job, conditions.by_level
    return line_annealer.Arrays(
        valuation=problem.valuation,
        values=by_job(problem.table),
        gain=by_job(gain),
        allowed=problem.choices.by_job,
        rejects=problem.rejects,
        run_start=rows.start,
        runs=rows.run_table,
        low=rows.low,
        high=rows.high,
        mark_start=mark_start,
        marks=marks,
        is_any=conditions.is_any,
        term_start=term_start,
        terms=terms,
        ceiling=conditions.high,
        rank=conditions.rank,
        counts_once=conditions.counts_once,
        blame=conditions.blame,
        **conditions.derived[key],
    )


def _by_day(problem: Problem) -> dict[str, np.ndarray]:
    """Jobs without a date are dealt onto days of their own, about one for each agent."""
    layout, jobs = problem.conditions.layout, np.arange(problem.jobs)
    movable = np.flatnonzero(problem.choices.counts > 1)
    dates = np.where(layout.day == NO_DAY, NO_DAY + jobs // problem.agents, layout.day)
    day = np.full(problem.jobs, -1)
    known_days, day[movable] = np.unique(dates[movable], return_inverse=True)
    in_order = movable[np.lexsort((problem.table[-1, movable], layout.shift[movable], day[movable]))]
    shifts = int(layout.shift.max()) + 1
    cell = day * shifts + layout.shift
    cells = cell[in_order]
    first, last = np.searchsorted(cells, cell), np.searchsorted(cells, cell + shifts)
    tomorrow = np.where(np.append(cells, -2)[last] == cell + shifts, np.append(in_order, -1)[last], -1)
    return {
        "span": _spans(problem.conditions, day, len(known_days)),
        "in_order": in_order,
        "day_start": np.searchsorted(day[in_order], np.arange(len(known_days) + 1)),
        "day": day,
        "twins": np.column_stack([first, np.searchsorted(cells, cell, "right")]),
        "tomorrow": tomorrow,
        "partner": _rings(layout.together),
    }


def _spans(conditions: Conditions, day: Ints, days: int) -> Ints:
    members, terms = conditions.members, conditions.terms
    first, last = np.full(len(conditions.is_any), days), np.full(len(conditions.is_any), -1)
    movable = day[members.job] >= 0
    np.minimum.at(first, members.mark[movable], day[members.job[movable]])
    np.maximum.at(last, members.mark[movable], day[members.job[movable]])
    first, last = (
        end.reduceat(of[terms.mark], terms.start[:-1]) for end, of in ((np.minimum, first), (np.maximum, last))
    )
    return np.column_stack([np.where(last < 0, 0, first), np.where(last < 0, days - 1, last)])


def _rings(together: Ints) -> Ints:
    partner = np.arange(len(together))
    for number in np.unique(together[together != NOBODY]):
        jobs = np.flatnonzero(together == number)
        partner[jobs] = np.roll(jobs, 1)
    return partner


def _state(
    arrays: line_annealer.Arrays, settings: line_annealer.Settings, start: Ints, floors: Ints, seed: int
) -> line_annealer.State:
    def zeros(*shape: int) -> Ints:
        return np.zeros(shape, dtype=np.int64)

    (jobs, bins), conditions = arrays.allowed.shape, len(arrays.ceiling)
    tally = zeros(line_annealer.TALLIES)
    tally[line_annealer.RANDOM] = seed
    return line_annealer.State(
        owner=np.array(start, dtype=np.int64),
        best=zeros(jobs),
        key=np.zeros((2, 2 * RANKS - 1)),
        head=np.full((bins, len(arrays.day_start) - 1), -1),
        after=zeros(jobs),
        value=zeros(bins),
        floor=floors,
        sums=zeros(2),
        load=zeros(*arrays.high.shape),
        held=zeros(bins * len(arrays.is_any)),
        level=zeros(bins * len(arrays.is_any)),
        over=zeros(conditions),
        breaches=zeros(RANKS, bins),
        average=zeros(RANKS),
        floor_weight=np.full(bins, settings.hard_weight),
        sum_weight=np.full(2, settings.hard_weight),
        row_weight=settings.row_weight.copy(),
        weight=np.full(conditions, settings.hard_weight),
        burden=np.zeros(bins),
        trouble=zeros(bins + conditions, 3),
        moved=zeros(jobs, 3),
        queued=np.zeros(jobs, dtype=bool),
        touched=zeros(bins),
        tally=tally,
    )
