"""What a search maximises. A goal turns a level of its score into a question, and a refuted question into a bound."""

from mms.solvers.core.goals.goal import Goal
from mms.solvers.core.goals.max_min import MaxMin
from mms.solvers.core.goals.objectives import (
    LargestShortfall,
    LeastRatio,
    LeastStanding,
    SummedShortfall,
    WorstBundle,
    objective_goal,
)
from mms.solvers.core.goals.tie_breaks import FewestMoves, FewestReserveJobs, LeastPenalty, MostGain, MostValue

__all__ = [
    "FewestMoves",
    "FewestReserveJobs",
    "Goal",
    "LargestShortfall",
    "LeastPenalty",
    "LeastRatio",
    "LeastStanding",
    "MaxMin",
    "MostGain",
    "MostValue",
    "SummedShortfall",
    "WorstBundle",
    "objective_goal",
]
