"""The conditions that adding a job can only break, kept track of job by job. The others are checked at the end."""

from collections import Counter

from mms.model.instance import Instance
from mms.model.reshape import only_maximums
from mms.solvers.core.conditions.rules import build_conditions


class Ceilings:
    def __init__(self, instance: Instance) -> None:
        self._conditions = conditions = build_conditions(only_maximums(instance), pairs=True)
        assert (conditions.terms.factor >= 0).all()
        self._room, self._held = conditions.high.copy(), Counter[int]()

    def count(self, agent: int, job: int, times: int) -> bool:
        """Give the job or, with -1, take it back. Say whether all that it bears on still holds."""
        conditions, holds = self._conditions, True
        if not len(conditions):
            return True
        (mark_start, marks), (term_start, terms) = conditions.by_job, conditions.by_level
        for mark, size in marks[mark_start[job] : mark_start[job + 1]].tolist():
            level = agent * len(conditions.is_any) + mark
            before, self._held[level] = self._held[level], self._held[level] + times * size
            rise = bool(self._held[level]) - bool(before) if conditions.is_any[mark] else times * size
            for condition, factor in terms[term_start[level] : term_start[level + 1]].tolist():
                self._room[condition] -= rise * factor
                holds &= self._room[condition] >= 0
        return bool(holds)

    def allow(self, agent: int, job: int) -> bool:
        holds = self.count(agent, job, 1)
        self.count(agent, job, -1)
        return holds
