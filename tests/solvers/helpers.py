"""What the tests of single methods share."""

from functools import cache

import numpy as np

from tests.oracle import Oracle


def retune(monkeypatch, module, name, **numbers):
    """Sends a small table down a path that is meant for large ones."""
    monkeypatch.setattr(module, name, getattr(module, name)._replace(**numbers))


def feasible(make, seed):
    """The oracle of the first feasible instance from this seed on."""
    oracles = (Oracle(make(seed * 100 + attempt)) for attempt in range(100))
    return next(oracle for oracle in oracles if oracle.allocations())


def as_owners(splits):
    """The matrix [split, job]."""
    jobs = sum(map(len, splits[0]))
    bundles = {bundle: number for number, bundle in enumerate({bundle for split in splits for bundle in split})}
    numbers = np.array([[bundles[bundle] for bundle in split] for split in splits])
    return np.array([[job in bundle for job in range(jobs)] for bundle in bundles])[numbers].argmax(axis=1)


def scores(goal, assignments):
    """By assignment. An agent has few different values, so each is scored only once."""
    problem = goal.problem
    held = assignments[:, None, :] == np.arange(problem.agents + 1)[:, None]
    values = (held * problem.values).sum(axis=2).tolist()
    if not goal.raises_targets:
        return list(map(goal.score, assignments, values))
    agent_score = cache(goal.agent_score)
    return [min(agent_score(agent, by_bin[agent]) for agent in goal.counted) for by_bin in values]
