"""Puts one question to the n-fold algorithm, or says what that would take."""

import numpy as np

from mms.model.instance import Ints
from mms.solvers.core.clock import Clock
from mms.solvers.core.problem import Problem
from mms.solvers.core.question import Question, Shortfalls
from mms.solvers.core.search import Decision
from mms.solvers.paper.layers import Layers
from mms.solvers.paper.nfold.draws import Block, Draws
from mms.solvers.paper.nfold.narrowing import choose
from mms.solvers.paper.nfold.table import MOST_CANDIDATES
from mms.solvers.paper.sizes import rough

# For one question. The estimate is on the safe side: this many take between a tenth of a second and a few seconds.
MOST_STEPS = 200_000_000
ANY = np.iinfo(np.int64).min


def decide(layers: Layers, question: Question, clock: Clock) -> Decision:
    return answer(layers, question, clock)[0]


def answer(layers: Layers, question: Question, clock: Clock, favoured: int | None = None) -> tuple[Decision, bool]:
    """It seeks the most gain, or else the least summed shortfall, or else the most for the favoured agent.

    Also says whether that is proved to be the best.
    """
    if layers.stuck:
        return False, True
    unscored = favoured is None and question.gain is None and question.shortfalls is None
    counts, is_best = choose(*_stated(layers, question, favoured), clock, any_will_do=unscored)
    return layers.owners(counts[: len(layers.each)]) if isinstance(counts, list) else counts, is_best


def estimate(layers: Layers, problem: Problem, gain: Ints | None = None) -> tuple[list[int], int]:
    """For a question with a target for everyone: about how many candidates each draw has, and how many rows."""
    if layers.stuck:
        return [], 0
    blocks, demands = _stated(layers, Question(tuple(problem.most), gain=gain))
    return Draws.of(blocks).candidates(), len(demands)


def refusal(layers: Layers, problem: Problem) -> str | None:
    candidates, rows = estimate(layers, problem)
    if sum(candidates) > MOST_STEPS:
        return f"a question could take {rough(sum(candidates))} steps, and it can take {rough(MOST_STEPS)}"
    if (cells := max(candidates, default=0) * rows) > MOST_CANDIDATES:
        return f"its table could have {rough(cells)} cells, and it can take {rough(MOST_CANDIDATES)}"
    return None


def _stated(layers: Layers, question: Question, score: int | None = None) -> tuple[list[Block], Ints]:
    """Only the rows that can fail, the wide ones late, where the table keeps just their best. The score is last."""
    demands = np.array([*question.targets, ANY if question.gain is None else question.need, *layers.ends.least])
    blocks = [Block(layer.repeats, np.zeros((len(layer.vectors), len(demands)), np.int64)) for layer in layers.each]
    for block, layer in zip(blocks, layers.each, strict=True):
        block.columns[:, layer.coordinates(len(question.targets))] = layer.vectors
    if question.shortfalls is not None:
        blocks, demands = _with_shortfalls(blocks, demands, question.shortfalls)
        score = len(demands) - 1
    if question.gain is not None:
        score = len(question.targets)
    lowest = np.sum([repeats * columns.min(axis=0) for repeats, columns in blocks], axis=0)
    widths = np.sum([np.ptp(columns, axis=0) for _, columns in blocks], axis=0)
    scores = np.arange(len(demands)) == score
    needed = (demands > lowest) | scores
    rows = np.lexsort((widths, needed, scores))[-max(2, needed.sum()) :]
    return [Block(repeats, columns[:, rows]) for repeats, columns in blocks], demands.clip(min=lowest)[rows]


def _with_shortfalls(blocks: list[Block], demands: Ints, costs: Shortfalls) -> tuple[list[Block], Ints]:
    """Everyone must get what they are owed, but may buy missing units of value out of the allowance, a new last row.

    The first unit can be cheaper than the rest, since what is owed need not be a whole number of units.
    """
    blocks = [Block(repeats, np.pad(columns, ((0, 0), (0, 1)))) for repeats, columns in blocks]
    demands = np.append(demands, -costs.allowance)
    for agent, (owed, rate) in enumerate(zip(costs.owed, costs.rate, strict=True)):
        enough = -(-owed // rate)
        missing = enough - int(demands[agent])
        demands[agent] += max(missing, 0)
        for units, price in ((min(missing, 1), owed - rate * (enough - 1)), (missing - 1, rate)):
            if units > 0:
                columns = np.zeros((2, len(demands)), dtype=np.int64)
                columns[1, [agent, -1]] = 1, -price
                blocks.append(Block(units, columns))
    return blocks, demands
