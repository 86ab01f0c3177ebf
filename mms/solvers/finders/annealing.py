"""Sets up the annealer for a search: what to aim at, which choices to try, and at what temperature."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from mms.model.instance import Ints
from mms.solvers.core.clock import Clock
from mms.solvers.core.prices import Prices
from mms.solvers.core.problem import Choices, Floats
from mms.solvers.core.question import Shortfalls
from mms.solvers.core.search import Search
from mms.solvers.core.solver import Effort
from mms.solvers.core.tuning.annealing import ANNEALING, PRICED, UNPRICED, AnnealingParameters
from mms.solvers.finders.annealer_arrays import arrays_for, by_job, empty_state, narrowed, row_weights
from mms.solvers.kernels import annealer


class Annealing:
    """Without prices only the targets steer. With them, jobs are drawn to the bins that the relaxation favours."""

    def __init__(self, search: Search, prices: Prices | None = None) -> None:
        self.problem, self.goal, self.prices = search.problem, search.goal, prices
        self._coarse = search.rounds == 0 and self.problem.rows.coarse is not self.problem.rows
        if self._coarse:
            self.problem = replace(self.problem, rows=self.problem.rows.coarse)  # a quick first try
        self.best, self.lower, self.upper = search.owners, search.lower, search.upper
        self.next = self.goal.base if search.lower is None else self.goal.above(search.lower)
        self.top = self.goal.at_least(search.upper)

    def run(self, start: Ints | None, parameters: AnnealingParameters, effort: Effort) -> Ints | None:
        """The best assignment that beats the search's own, if one turns up. Without a start, a greedy one is made."""
        start = self.greedy(effort.clock) if start is None else start
        arrays, settings = self._arrays, self._settings(parameters)
        state = empty_state(arrays, settings, effort.seed)
        if self.prices is not None:
            loss = np.minimum(self.prices.loss / self._unit, ANNEALING.largest_loss)
            price = self._worth / -self._unit + parameters.loss_weight * loss
            wanted = self._wanted(self.prices, start, parameters.max_loss)
            arrays = narrowed(arrays._replace(price=by_job(price)), wanted)
            state.bin_weight[:] *= ANNEALING.first_priced_bin_weight
            if self.prices.row_rate is not None and not self._coarse:
                # Breaking a row must cost more than the relaxation says that its room is worth.
                for row_weight in (settings.row_weight, state.row_weight):
                    row_weight += np.abs(self.prices.row_rate) / self._unit
        state.owner[:] = start
        state.tally[annealer.NEED] = self.next.need if self.next.gain is not None else 0
        state.tally[annealer.ALLOWANCE] = self.next.shortfalls.allowance if self.next.shortfalls else 0
        annealer.anneal(arrays, settings, state, effort.steps, effort.clock.flag)
        return state.best if state.tally[annealer.RECORDS] else None

    def greedy(self, clock: Clock, in_time_order: bool = True) -> Ints:
        """Largest first, but timed jobs `in_time_order`, which never overlaps fixed jobs needlessly.

        Jobs that few can take go before those that many can. Under limits, spare jobs get the room that is left.
        """
        problem, timetable, counts = self.problem, self.problem.rows.timetable, self.problem.choices.counts
        timed, scarce = timetable.timed & in_time_order, np.ceil(np.log2(counts.clip(1) / problem.agents)).clip(max=0)
        spare = problem.allowed[-1] & ~timed & bool(problem.rows.others)
        order = np.lexsort(
            (-problem.magnitude, -timetable.size * timed, scarce, timetable.first * timed, spare, ~timed, counts > 1)
        )
        preference = self._arrays.price if self.prices is None else by_job(self.prices.loss / self._unit)
        shortfall_weight = (1.0 if self.prices is None else ANNEALING.priced_greedy_weight) / problem.typical**2
        state = empty_state(self._arrays, self._settings(AnnealingParameters(1.0, 1.0, 0.0, 0.0)), seed=0)
        annealer.deal(self._arrays, order, preference, shortfall_weight, np.array(self.top.targets), state, clock.flag)
        return state.owner

    @cached_property
    def _arrays(self) -> annealer.Arrays:
        return arrays_for(self.problem, self.goal.gain)

    @cached_property
    def _worth(self) -> Floats:
        """What each choice adds to the objective, or to the priced sum of values that stands in for it."""
        assert self.prices is not None
        if self.goal.gain is not None:
            return self.goal.gain.astype(np.float64) * float(self.prices.gain_rate)
        return self.problem.values * np.array(self.prices.rate, dtype=float)[:, None]

    @cached_property
    def _unit(self) -> float:
        """What it typically costs to move a job to its second best bin."""
        assert self.prices is not None
        second = np.partition(np.where(self.problem.allowed, self.prices.loss, np.inf), 1, axis=0)[1]
        second = second[np.isfinite(second)]
        least = ANNEALING.least_move_cost * float(np.abs(self._worth).mean())
        return max(float(second.mean()) if len(second) else 0.0, least) or 1.0

    def _wanted(self, prices: Prices, start: Ints, max_loss: float) -> Choices:
        """The best known assignment is always among them, so they can always be made feasible."""
        max_loss *= max(self._unit, ANNEALING.disagreement_weight * float(self._worth[:-1].std(axis=0).mean()))
        wanted = prices.options(self.next) & (prices.loss <= max_loss)
        for owners in (start, start if self.best is None else self.best):
            wanted[owners, np.arange(self.problem.jobs)] = True
        return Choices(wanted)

    def _settings(self, parameters: AnnealingParameters) -> annealer.Settings:
        problem, weights = self.problem, UNPRICED if self.prices is None else PRICED
        base = np.array(self.next.targets)
        top = base if self.best is None else np.array(self.top.targets)
        ramp = None if self.lower is None else self.goal.ramp(self.lower, self.upper)
        origin, rise = (base.astype(float), (top - base).astype(float)) if ramp is None else map(np.array, ramp)
        weight = weights.shortfall / problem.typical
        if self.prices is not None:
            weight += weights.priced_shortfall * np.array(self.prices.rate, dtype=float) / self._unit
        settings = annealer.Settings(
            mode=annealer.RAISE_TARGETS if self.goal.gain is None else annealer.RAISE_GAIN,
            base=base,
            top=top,
            origin=origin,
            rise=rise,
            target_level=parameters.target_level,
            top_gain=0 if self.goal.gain is None else int(self.upper),
            owed=np.zeros(0, dtype=np.int64),
            rate=np.zeros(0, dtype=np.int64),
            bin_weight=weight,
            row_weight=row_weights(problem, weights.overload),
            start_temperature=parameters.start_temperature,
            end_temperature=parameters.end_temperature,
            row_weight_growth=weights.row_weight_growth,
            focus=parameters.focus,
            single_moves=parameters.single_moves,
            width=0.0,
        )
        return settings if self.next.shortfalls is None else self._with_shortfalls(settings, self.next.shortfalls)

    def _with_shortfalls(self, settings: annealer.Settings, costs: Shortfalls) -> annealer.Settings:
        owed, rate = np.array(costs.owed, dtype=np.int64), np.array(costs.rate, dtype=np.int64)
        if self.goal.raises_targets and self.best is not None:
            base = np.maximum(settings.base, costs.floors(self.problem.bin_values(self.best)))
            return settings._replace(owed=owed, rate=rate, base=base, top=np.maximum(settings.top, base))
        top, weight = np.append(-(-owed // rate), settings.base[-1]), settings.bin_weight.copy()
        weight[:-1] = rate / (rate * self.problem.typical[:-1]).mean()
        weight[:-1] *= 1 if self.prices is None else ANNEALING.summed_shortfall_weight
        return settings._replace(
            mode=settings.mode if self.goal.costs is None else annealer.CUT_SHORTFALL,
            top=top,
            origin=settings.base.astype(float),
            rise=(top - settings.base).astype(float),
            target_level=1.0,
            owed=owed,
            rate=rate,
            bin_weight=weight,
        )
