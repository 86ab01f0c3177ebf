"""Sets up the annealer to even out everyone's standing at once."""

from fractions import Fraction

import numpy as np

from mms.model.instance import Ints
from mms.solvers.core.goals import LeastStanding
from mms.solvers.core.solver import Effort
from mms.solvers.core.tuning.annealing import LEXIMIN, UNPRICED, LeximinParameters
from mms.solvers.finders.annealer_arrays import arrays_for, empty_state, row_weights
from mms.solvers.kernels import annealer


class LeximinAnnealing:
    def __init__(self, goal: LeastStanding) -> None:
        self.goal, self.problem, self._arrays = goal, goal.problem, arrays_for(goal.problem)
        self._zero, self._stake = np.zeros((2, self.problem.agents + 1))
        for agent, yardstick in goal.yardsticks.items():
            self._zero[agent], self._stake[agent] = yardstick
        # How far a typical job moves a standing.
        self.job_step = float(np.median(self.problem.typical[goal.counted] / self._stake[goal.counted]))

    def descend(self, start: Ints, effort: Effort) -> Ints | None:
        """Walk among assignments whose sorted standings are no worse."""
        frozen = LeximinParameters(width=1.0, start_temperature=1e-9, end_temperature=1e-9)
        return self._run(annealer.LEXIMIN_DESCENT, start, self._floors(start, None), 0.0, frozen, effort)

    def anneal(
        self, start: Ints, floor: Fraction, pivot: Fraction, parameters: LeximinParameters, effort: Effort
    ) -> Ints | None:
        """Nobody falls below the `floor`, or further below it. The temperatures suit the standings near the `pivot`."""
        return self._run(annealer.SOFT_MINIMUM, start, self._floors(start, floor), float(pivot), parameters, effort)

    def _floors(self, start: Ints, floor: Fraction | None) -> Ints:
        base, values = self.goal.base, self.problem.bin_values(start)
        floors = np.array(base.targets) if floor is None else np.minimum(self.goal.at_least(floor).targets, values)
        return floors if base.shortfalls is None else np.maximum(floors, base.shortfalls.floors(values))

    def _run(
        self, mode: int, start: Ints, floors: Ints, pivot: float, parameters: LeximinParameters, effort: Effort
    ) -> Ints | None:
        no_shortfalls = np.zeros(0, dtype=np.int64)
        least_weight = 1.0 if mode == annealer.LEXIMIN_DESCENT else 0.0
        settings = annealer.Settings(
            mode=mode,
            base=floors,
            top=floors,
            origin=self._zero + pivot * self._stake,
            rise=parameters.width * self.job_step * self._stake,
            target_level=0.0,
            top_gain=0,
            owed=no_shortfalls,
            rate=no_shortfalls,
            bin_weight=np.maximum(LEXIMIN.floor_weight / self.problem.typical, least_weight),
            row_weight=row_weights(self.problem, UNPRICED.overload).clip(least_weight),
            start_temperature=parameters.start_temperature,
            end_temperature=parameters.end_temperature,
            row_weight_growth=UNPRICED.row_weight_growth,
            focus=LEXIMIN.focus,
            single_moves=LEXIMIN.single_moves,
            width=parameters.width,
        )
        state = empty_state(self._arrays, settings, effort.seed)
        state.owner[:] = start
        annealer.anneal(self._arrays, settings, state, effort.steps, effort.clock.flag)
        return state.best if state.tally[annealer.RECORDS] else None
