"""Results as rows of cells, for the pages, the report, the workbook and the command line alike."""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from mms.comparing.compare import Comparison, Entry, SolverRun
from mms.comparing.frontier import fairness
from mms.comparing.sweeps import SWEEPS, SweepPoint
from mms.model.instance import NO_DEADLINE, Instance
from mms.model.money.payments import NO_ENVY
from mms.model.numbers import Cell, Exact, Rows, amount_text, money_text, simplest
from mms.model.result import Result
from mms.model.rules import rule_sentences, timetable
from mms.rosters.days import dated_to_do, to_do, too_many_jobs_a_day
from mms.settling.offers import outcomes
from mms.words.figures import Figures, Measure
from mms.words.money import left_over
from mms.words.verdict import method_label, verdict

FAIR_FOR_ALL = {True: "yes", False: "no", None: "not proved"}
STATUS_WORDS = {
    "optimal": "proved best",
    "feasible": "best found",
    "infeasible": "no schedule exists",
    "unknown": "none found",
    "failed": "failed",
}


def _by_column(columns: dict[str, Sequence[Cell]]) -> Rows:
    return [list(columns), *map(list, zip(*columns.values(), strict=True))]


def fits_a_roster(instance: Instance) -> bool:
    """Whether people by days shows all that is to be done."""
    all_dated = instance.has_dates and bool((dated_to_do(instance) == to_do(instance)).all() and to_do(instance).any())
    return all_dated and not too_many_jobs_a_day(instance)


def agent_rows(result: Result) -> Rows:
    instance, agents = result.instance, result.agents
    figures = Figures(instance)
    columns: dict[str, Sequence[Cell]] = {
        "Person": [agent.name for agent in agents],
        "Jobs": [len(agent.jobs) for agent in agents],
    }
    if instance.has_past_work:
        columns["Of them done before"] = np.bincount(instance.columns.done_by + 1, minlength=len(agents) + 1)[
            1:
        ].tolist()
    columns["Load" if figures.loads else "Gets"] = [figures.amount.shown(agent.value) for agent in agents]
    if result.has_shares:
        columns[figures.share.label] = [figures.share.shown(share.value) for share in result.shares]
        if not result.shares_proved:
            label = "Fair load at least" if figures.loads else "Share at most"
            columns[label] = [figures.share.shown(share.bound) for share in result.shares]
        columns["Part of a fair load" if figures.loads else "Part of the share"] = list(map(figures.ratio_text, agents))
        columns["Overload" if figures.loads else "Shortfall"] = [agent.shortfall for agent in agents]
    if instance.has_soft_rules and not fits_a_roster(instance):  # a roster's own totals count them
        columns["Breaches"] = result.breach_counts
    return _by_column(columns)


def allocation_rows(result: Result) -> Rows:
    """One row a job, in running order. A job that is left out has no agent."""
    instance, owners = result.instance, result.owners
    assert owners is not None
    columns, times = instance.columns, instance.times
    timed, grouped = bool(columns.duration.any() or columns.fixed.any()), instance.groups != ("",)
    order, starts, ends = timetable(instance, owners)

    def when(job: int, scaled: int, offset: Exact | None) -> Cell:
        time = simplest(Fraction(scaled, columns.time_scale))
        if columns.fixed[job]:
            return time if times.starts == "number" else times.start_text(time, offset)
        return time if times.day_start is None else times.elapsed_text(time)

    header = [
        "job",
        "agent",
        "value",
        *(["group"] if grouped else []),
        *(["start", "end"] if timed else []),
        *(["deadline"] if instance.has_deadlines else []),
        *(["done before"] if instance.has_past_work else []),
    ]
    sold = result.sold
    rows: list[list[Cell]] = [[*header, *["penalty paid"] * bool(result.rejected), *["sold for"] * bool(sold)]]
    for index in order.tolist():
        job, owner = instance.jobs[index], int(owners[index])
        given = owner < len(instance.agents)
        row: list[Cell] = (
            [job.name, instance.agents[owner], instance.value(owner, index)] if given else [job.name, None, None]
        )
        if grouped:
            row.append(job.group)
        if timed:
            runs = given and (job.done_by is None or job.start is not None)
            start, end = (
                when(index, int(starts[index]), job.start_offset),
                when(index, int(ends[index]), job.end_offset),
            )
            row += [start, end] if runs else [None, None]
        if instance.has_deadlines:
            deadline = int(columns.deadline[index])
            row.append(None if deadline == NO_DEADLINE else when(index, deadline, job.end_offset))
        if instance.has_past_work:
            row.append("yes" if job.done_by else None)
        if "penalty paid" in rows[0]:
            row.append(None if given or job.name in sold else job.penalty)
        rows.append([*row, sold.get(job.name)] if sold else row)
    return rows


def _fairness_figures(result: Result) -> list[list[Cell]]:
    figures = Figures(result.instance)
    measure = figures.of(result.objective)
    return [
        ["Objective", f"{method_label(result.objective, result.ties)} ({result.objective}, ties {result.ties})"],
        [measure.label, measure.text(result.value)],
        ["Best possible", measure.bound_text(result.value, result.bound)],
        [figures.total.label, figures.total.shown(result.total)],
    ]


def _settlement_figures(result: Result) -> list[list[Cell]]:
    pot = result.instance.pot
    prices: list[list[Cell]] = [[f"Price of {thing}", price] for thing, price in result.sold.items()]
    return [
        ["Objective", method_label(result.objective, result.ties)],
        ["Total value", result.total],
        ["Best possible", result.bound],
        ["Cash to share" if (pot or 0) > 0 else "Bill to split", pot and abs(pot)],
        *prices,
    ]


def summary_rows(result: Result) -> Rows:
    instance, said = result.instance, verdict(result)
    rows: list[list[Cell]] = [
        ["Item", "Value"],
        ["Verdict", " ".join([said.headline, *said.details])],
        *(_settlement_figures(result) if result.is_settlement else _fairness_figures(result)),
        ["Solver", result.solver],
        ["Solver of the ties", result.tie_solver],
        ["Rejection budget", instance.budget],
        ["Time zone", instance.times.zone],
    ]
    rows += [["Rule", sentence] for sentence in rule_sentences(instance)]
    for what, numbers in (("Weight", instance.weights), ("Entitlement", instance.entitlements)):
        rows += [[f"{what} of {name}", number] for name, number in numbers.items() if number != 1]
    return [row for row in rows if row[1] is not None]


def comparison_rows(comparison: Comparison, extra: list[Entry] | None = None) -> Rows:
    entries = [*comparison.entries, *(extra or [])]
    first = next(entry.view for entry in entries if entry.view)
    figures = Figures(first.instance)
    measures = figures.ratio, figures.of("additive"), figures.of("welfare"), figures.of("egalitarian"), figures.total
    rows: list[list[Cell]] = [["Method", *(measure.label for measure in measures), "Price of fairness", "Envy", "Note"]]
    for entry in entries:
        cells: list[Cell] = [None] * (len(measures) + 2)
        if entry.view and (price := comparison.price_of_fairness(entry)) is not None:
            shortfalls = entry.shortfalls
            amounts = max(shortfalls), sum(shortfalls), fairness(entry.view, "egalitarian"), entry.view.total
            cells = [figures.ratio.text(entry.worst_ratio), *map(Measure.shown, measures[1:], amounts)]
            cells += [comparison.cost_text(price), entry.envy]
        rows.append([entry.label, *cells, ("in use; " if entry.in_use else "") + entry.note])
    if first.instance.has_soft_rules:
        counts: list[Cell] = [len(entry.view.breaches) if entry.view else None for entry in entries]
        for row, cell in zip(rows, ["Breaches", *counts], strict=True):
            row.insert(-1, cell)
    return rows


def race_rows(runs: list[SolverRun], base: Result) -> Rows:
    """`base` is a result of the question that the solvers were asked."""
    figures = Figures(base.instance)
    measure = figures.of(base.objective)
    rows: list[list[Cell]] = [
        ["Solver", "Seconds", measure.label, "Best possible", figures.total.label, "Shares proved", "Status"]
    ]
    for solver, result, refusal in runs:
        if result is None:
            rows.append([solver, *[None] * 5, refusal])
            continue
        levels = measure.text(result.value), measure.bound_text(result.value, result.bound)
        proved = f"{sum(share.proved for share in result.shares)} of {len(result.regular_shares)}"
        status = STATUS_WORDS[result.status] + (f"; evened out by {result.tie_solver}" if result.tie_solver else "")
        seconds = round(Fraction(result.seconds), 3)
        rows.append([solver, seconds, *levels, figures.total.shown(result.total), proved, status])
    return rows


def scenario_rows(scenarios: dict[str, Result]) -> Rows:
    """Told as loads only if every scenario is about loads, so that a column means one thing."""
    figures = min((Figures(result.instance) for result in scenarios.values()), key=lambda figures: figures.loads)
    measures = figures.ratio.label, figures.of("additive").label, figures.total.label
    rows: list[list[Cell]] = [["Scenario", "People", "Jobs", "Fair for all", *measures, "Penalty", "Method", "Status"]]
    for name, result in scenarios.items():
        cells: list[Cell] = [None] * 5
        if result.payments:
            fair = FAIR_FOR_ALL[left_over(result) >= 0 or result.payments.rule == NO_ENVY]
            cells = [fair, None, None, figures.total.shown(result.total), result.penalty]
        elif result.agents:
            entry = Entry(name, result, "")
            cells = [FAIR_FOR_ALL[result.everyone_gets_share], figures.ratio.text(entry.worst_ratio)]
            cells += [max(entry.shortfalls), figures.total.shown(result.total), result.penalty]
        size = len(result.instance.agents), len(result.instance.jobs)
        rows.append([name, *size, *cells, method_label(result.objective, result.ties), STATUS_WORDS[result.status]])
    if any(result.payments for result in scenarios.values()):
        rows[0][-2:-2] = ["Paid in", "Lowest outcome"]
        for row, result in zip(rows[1:], scenarios.values(), strict=True):
            row[-2:-2] = _money_cells(result)
        used = [place for place, column in enumerate(zip(*rows[1:], strict=True)) if set(column) != {None}]
        return [[row[place] for place in used] for row in rows]
    return rows


def _money_cells(result: Result) -> list[Cell]:
    paid_in = money_text(result.payments.paid_in) if result.payments else None
    return [paid_in, money_text(min(outcomes(result).values())) if result.agents else None]


def sweep_rows(points: list[SweepPoint], over: str, base: Result) -> Rows:
    figures = Figures(base.instance)
    measure = figures.of(base.objective)
    columns: dict[str, Sequence[Cell]] = {
        SWEEPS[over]: [point.setting for point in points],
        measure.label: [measure.text(point.value) for point in points],
        "Best possible": [measure.bound_text(point.value, point.bound) for point in points],
        figures.ratio.label: [figures.ratio.text(point.worst_ratio) for point in points],
        figures.total.label: [figures.total.shown(point.total) for point in points],
        "Fair for all": [None if point.value is None else FAIR_FOR_ALL[point.everyone_gets_share] for point in points],
        "Status": [": ".join(filter(None, [STATUS_WORDS[point.status], point.note])) for point in points],
    }
    if over == "noise":
        columns["Trial"] = [point.trial + 1 for point in points]
        columns[f"{figures.ratio.label} if nothing moves"] = [figures.ratio.text(point.kept_ratio) for point in points]
        columns["Jobs that would move"] = [point.moves for point in points]
    return _by_column(columns)


def shown(cell: Cell) -> str:
    """A cell for people to read."""
    return cell if isinstance(cell, str) else "" if cell is None else amount_text(cell)
