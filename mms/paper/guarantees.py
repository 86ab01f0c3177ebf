"""What becomes of the paper's running times under rules that it does not have. Answers stay exact under all of them."""

from typing import NamedTuple

from mms.model.instance import NOBODY, Instance
from mms.model.numbers import listed
from mms.model.reshape import without_soft_rules
from mms.model.rules.owners import LEAST
from mms.solvers.core.problem import Problem
from mms.solvers.paper.groups import SHARED, row_groups

FEW_JOBS, SMALL_GROUPS, FEW_DEADLINES = "Few jobs", "Small groups", "Few deadlines"
OBJECTIVES_NOTE = (
    "Equal amounts (egalitarian) and even ties are not in the paper. Equal amounts only changes the targets asked "
    "for, so every bound holds. Even ties are settled by 'auto' whichever solver is chosen, and have no such bound."
)


class Effect(NamedTuple):
    """A rule of the table, what it does to the algorithms, and the regimes whose running time it voids."""

    rule: str
    explanation: str
    voids: tuple[str, ...] = ()

    def __str__(self) -> str:
        regimes = listed([name.lower().replace(" ", "-") for name in self.voids])
        lost = f"The {regimes} {'bounds are' if len(self.voids) > 1 else 'bound is'} lost."
        return f"{self.rule[0].upper()}{self.rule[1:]} {self.explanation}. {lost if self.voids else 'All bounds hold.'}"


def effects(instance: Instance, problem: Problem) -> list[Effect]:
    """The few-jobs algorithms test one bundle at a time, so only a rule that links people voids their bound.

    The two programs need the number of global rows to depend on the parameters alone.
    """
    columns, timetable = instance.columns, problem.rows.timetable
    shared = row_groups(problem) == SHARED
    sums = [limit for limit in instance.limits if limit.is_firm_sum]
    whole_table, firm = [limit for limit in sums if limit.per is None], without_soft_rules(instance)
    rest_spans = shared[: len(timetable.capacity)].any()
    whole_table_rows = len(whole_table) if instance.max_jobs is None else len(whole_table) + 1
    periods_span = shared[len(timetable.capacity) :].sum() > whole_table_rows
    rest_note = ", and here it reaches from one group into the next" if rest_spans else ""
    periods_note = ", and here periods span groups" if periods_span else ""
    deadline_clocks = len(set(timetable.block[timetable.timed & ~timetable.fixed].tolist()))

    def voids(small_groups: object = False) -> tuple[str, ...]:
        return (SMALL_GROUPS, FEW_DEADLINES) if small_groups else (FEW_DEADLINES,)

    applies = {
        Effect("fixed start times", "need a row for every moment of overlap", voids()): columns.fixed.any(),
        Effect(
            "rest between jobs",
            f"needs a row for every moment too{rest_note}",
            voids(rest_spans),
        ): columns.rest.any() or rest_spans,
        Effect("deadlines in several groups", "need rows for each group", voids()): deadline_clocks > 1,
        Effect("jobs for several people", "need a row each", voids()): (columns.place_of != NOBODY).any(),
        Effect(
            "limits by day, week or days running",
            f"need a row for every period{periods_note}",
            voids(periods_span),
        ): len(whole_table) < len(sums),
        Effect(
            "limits over the whole table",
            "add a row a person each, so their number becomes a parameter, as does p_max if they count time",
        ): whole_table,
        Effect("patterns of days", "need a row for every window", voids(True)): firm.patterns or firm.same_all_week,
        Effect("limits on weekends", "need a variable for every weekend", voids(True)): len(firm.limits) > len(sums),
        Effect("jobs that go together", "need a row each", voids(True)): (columns.together != NOBODY).any(),
        Effect("pairs", "link people's bundles, job by job", (FEW_JOBS, *voids(True))): firm.pairs,
        Effect("a reserve", "has no target and one more row, found by one more search"): len(instance.reserves) == 1,
        Effect("several reserves", "share one row, which links their bundles", (FEW_JOBS, *voids(True))): (
            len(instance.reserves) > 1
        ),
        Effect("the least budget", "is found by one more search of the same kind"): instance.budget == LEAST,
        Effect(
            "rules that hold if possible, and the rhythm,",
            "change no share and no objective; 'auto' settles their breaches, outside the paper's algorithms",
        ): instance.has_soft_rules,
        Effect("a cap on jobs", "adds one row a person"): instance.max_jobs is not None,
        Effect("entitlements", "only change the targets asked for"): instance.has_entitlements,
        Effect("pins and exclusions", "only remove choices"): instance.has_pins or instance.keeps_jobs,
        Effect("locks", "only remove choices"): instance.locks,
        Effect("leave and other unavailability", "only remove choices"): not instance.available.all(),
        Effect("past work", "only removes choices and moves the ends of rows"): instance.has_past_work,
        Effect(
            "rejections", "make w_max, the largest penalty, a parameter of the two programs"
        ): instance.has_penalties,
    }
    return [effect for effect, present in applies.items() if present]
