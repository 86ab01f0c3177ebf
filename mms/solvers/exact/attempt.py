"""What a search asks of an integer program, and what the program's outcome proves."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from mms.model.instance import Ints
from mms.solvers.core.goals.goal import Ramp
from mms.solvers.core.problem import Problem
from mms.solvers.core.question import Question
from mms.solvers.core.search import Search
from mms.solvers.engines.program import Model
from mms.solvers.engines.trust import MIP, Claim

STEPS = 200
LARGEST_RATE = MIP.coefficient  # a lift must not be what makes a program's numbers too large to believe


class Lift(NamedTuple):
    """How far one target has risen after s steps: ⌈(`rate`·s − `delay`) / `per`⌉, and never less than 0.

    A max-min goal becomes one variable s. The agent's threshold moves along its ramp, origin + rise · s / STEPS. Its
    target so far is t, so the target must rise by ⌈rise · s / STEPS − (t − origin)⌉. Multiplying through by `per`
    makes that whole numbers.

    The rounding in this can only cost speed. If no solution has more than b steps, then the targets lifted by
    `at(b + 1)` cannot all be met, whatever the lifts are, and that is all that `Attempt.conclude` uses.
    """

    rate: int
    delay: int
    per: int

    def at(self, steps: int) -> int:
        return max(0, -((self.delay - self.rate * steps) // self.per))


ONE_A_STEP = Lift(rate=1, delay=0, per=1)


class Attempt:
    """One solve that must beat the search's best, and what its outcome proves."""

    def __init__(self, search: Search) -> None:
        self.search, self.lower = search, search.lower
        self.question: Question = search.next_question()
        self.gain = search.goal.gain
        self.lifts: dict[int, Lift] = {}
        self.steps = 0
        self._maximises_score = False
        if (
            search.lower is not None
            and search.enough is None
            and (ramp := search.goal.ramp(search.lower, search.upper))
        ):
            self._set_lifts(ramp)

    def _set_lifts(self, ramp: Ramp) -> None:
        targets, top = self.question.targets, self.search.goal.at_least(self.search.upper).targets
        gaps = {bin: top[bin] - target for bin, target in enumerate(targets) if top[bin] > target}
        if len(set(gaps.values())) == 1:
            self.lifts, self.steps = dict.fromkeys(gaps, ONE_A_STEP), max(gaps.values())
        elif gaps:
            per = STEPS * max(1, int(STEPS / max(ramp.rises)))
            per = max(1, min(per, int(LARGEST_RATE * STEPS / max(ramp.rises))))
            rates = {bin: min(int(ramp.rises[bin] * per / STEPS), LARGEST_RATE) for bin in gaps}
            self.lifts = {bin: Lift(rates[bin], int((targets[bin] - ramp.origins[bin]) * per), per) for bin in gaps}
            self.steps = STEPS

    def state(self, model: Model, values: Sequence[Any], gain: Any) -> None:
        """Add the targets and the objective, given each bin's value and the gain as expressions."""
        question = self.question
        step = model.integer("step", 0, self.steps) if self.steps else None
        lifted = [self._less_its_lift(model, bin, value, step) for bin, value in enumerate(values)]
        minus_shortfall = require_answer(model, self.search.problem, question, values, gain, lifted)
        score = gain if self.gain is not None else minus_shortfall if self.search.goal.costs else None
        self._maximises_score = score is not None
        if score is not None or step is not None:
            model.maximise(step if score is None else score)

    def _less_its_lift(self, model: Model, bin: int, value: Any, step: Any) -> Any:
        """None if the bin's target does not rise."""
        lift = self.lifts.get(bin)
        if lift is None:
            return None
        if lift == ONE_A_STEP:
            return value - step
        raised = model.integer(f"lift_{bin + 1}", 0, lift.at(self.steps))
        model.require(f"rise_{bin + 1}", model.weighted_sum([raised, step], [lift.per, -lift.rate]), low=-lift.delay)
        return value - raised

    def conclude(self, owners: Ints | None, claim: Claim) -> bool:
        """Tell the search; say whether it learnt anything."""
        search = self.search
        before = search.lower, search.upper, search.infeasible
        search.offer(owners)
        if claim.refuted and search.enough is not None:
            search.refute(search.enough)
        elif claim.refuted:
            search.cap(self.lower)
        elif claim.bound is not None and self._maximises_score:
            search.cap(claim.bound if self.lower is None else max(claim.bound, self.lower))
        elif claim.bound is not None and self.steps and claim.bound < self.steps:
            lifts = {bin: lift.at(claim.bound + 1) for bin, lift in self.lifts.items()}
            search.refute_targets([target + lifts.get(bin, 0) for bin, target in enumerate(self.question.targets)])
        return before != (search.lower, search.upper, search.infeasible)


def require_answer(
    model: Model, problem: Problem, question: Question, values: Sequence[Any], gain: Any, lifted: Sequence[Any]
) -> Any:
    """State the question. Where `lifted` is not None, it must reach the bin's target in place of the value.

    Returns minus the summed shortfalls, if the question limits them.
    """
    for bin, (value, less, target) in enumerate(zip(values, lifted, question.targets, strict=True)):
        if less is not None or target > problem.least[bin]:
            name = f"target_{bin + 1}" if bin < problem.agents else "budget"
            model.require(name, value if less is None else less, low=target)
    if question.gain is not None:
        model.require("improve", gain, low=question.need)
    if (costs := question.shortfalls) is None:
        return None
    shorts = [model.integer(f"short_{agent + 1}", 0, costs.allowance) for agent in range(problem.agents)]
    for agent, short in enumerate(shorts):
        model.require(f"owed_{agent + 1}", costs.rate[agent] * values[agent] + short, low=costs.owed[agent])
    minus_shortfall = model.weighted_sum(shorts, [-1] * len(shorts))
    model.require("allowance", minus_shortfall, low=-costs.allowance)
    return minus_shortfall
