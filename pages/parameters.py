"""The paper's parameters and regimes on this table, what the solver did, and the theory behind it."""

import streamlit as st

import mms
from mms.charts.paper.blocks import blocks_caption, blocks_chart, blocks_picture
from mms.charts.paper.progress import progress_caption, progress_chart, progress_rows
from mms.charts.paper.repeats import repeats_chart, repeats_rows
from mms.model.numbers import amount_text, counted, listed, percent_text
from mms.paper.complexity import FPT, HARD, PARAMETERS, classify
from mms.paper.reductions import NUMBER_REDUCTIONS, SAT_REDUCTIONS, reduction_from_text
from mms.paper.regimes import MEANINGS, MIP_CAVEAT, QUICK, SLOW, Regime
from mms.paper.repeats import METHODS, REPEATS, stretches, time_repeats
from mms.paper.rounding import LEVELS, Rounding, rounded
from mms.plans.edits.table import with_table
from mms.solvers.runs.export import lp_file
from mms.solvers.runs.registry import PROGRAMS
from mms.ui.money.view import result_without_money
from mms.ui.session.case import Case
from mms.ui.shell import start_page
from mms.ui.text import literal
from mms.ui.widgets import chart, complaints, download, follow, table, wrapping_table

work = start_page(
    "Parameters", "Fair division is hard in general. The paper finds three situations in which it is tractable (FPT)."
)
instance, result, time_limit = work.instance, result_without_money(work), work.settings.time_limit
found = work.memo("regimes", lambda: mms.regimes(instance))
regimes, steps, growth, structure, complexity, generators = st.tabs(
    ["Regimes", "How it was solved", "More jobs", "Block structure", "Complexity map", "Hard instances"],
    key="parameters-tab",
    on_change="rerun",
)


def figures() -> None:
    whole_steps = "Counted in whole steps: 12.50 among prices in cents is 1,250."
    alike = {
        "job": "Jobs with the same values, times and rules. The work of 'deadline' grows with these, not with n.",
        "group": "Groups with the same values and schedules. The work of 'layered' grows with these, not with n.",
    }
    with st.container(horizontal=True, horizontal_alignment="distribute"):
        for name, value in found.parameters.items():
            note = whole_steps if name in ("p_max", "v_max", "w_max") else None
            meaning = MEANINGS[name].replace("agents", "people")
            st.metric(literal(name), f"{value:,}", help=note, delta_description=meaning, width="content")
        for noun in ("job", "group") if len(instance.groups) > 1 else ("job",):
            count = f"{found.kinds[f'{noun}s']:,}"
            st.metric("types", count, help=alike[noun], delta_description=f"of {noun}", width="content")


def card(regime: Regime) -> None:
    shade = {QUICK: "green", SLOW: "orange"}.get(regime.verdict, "red")
    st.markdown(f"**{regime.name}** &nbsp; :{shade}-badge[{regime.verdict}]")
    st.markdown(literal(regime.reason))
    if regime.remedy:
        st.markdown(f"**In the way: {literal(regime.obstacle or '')}.** {regime.remedy}")
    facts = {
        "Parameters": ", ".join(f"{name}\u00a0=\u00a0{value:,}" for name, value in regime.parameters.items()),
        "Size here": regime.size,
        "Solver": " or ".join(regime.solvers),
    }
    st.markdown("  \n".join(f":small[**{label}:** {literal(fact)}]" for label, fact in facts.items()))
    holds = (
        f"It does not hold here, because of {'; '.join(regime.voided_by)}. The answers are still exact."
        if regime.voided_by
        else "It holds under this table's rules."
    )
    st.markdown(f":small[**Running time in the paper:**]  \n:small[${regime.running_time}$]  \n:small[{holds}]")


def rounding_offer() -> None:
    st.subheader("Round the values")
    levels = st.segmented_control("Steps up to each person's largest value", LEVELS, default=10, required=True)
    rounding = work.memo(("rounding", levels), lambda: rounded(instance, levels))
    after = work.memo(("rounded regimes", levels), lambda: mms.regimes(rounding.instance))
    verdicts = [
        f"'{new.solvers[0]}' would be {new.verdict}"
        for old, new in zip(found.regimes, after.regimes, strict=True)
        if new.verdict != old.verdict
    ]
    dearest = max(range(len(instance.agents)), key=rounding.costs.__getitem__)
    st.markdown(
        literal(
            f"That leaves {counted(after.kinds['jobs'], 'job type')}, and "
            f"{listed(verdicts) or 'no verdict above would change'}. The price: judged by today's values, a person "
            f"can end up further below their share than the rounded table shows, by at most "
            f"{amount_text(rounding.costs[dearest])} (for {instance.agents[dearest]}). That is the worst case, in "
            "which every rounding goes against them."
        )
    )
    table(costs_rows(rounding), most_rows=6)
    if st.button("Round the values", help="Undo, in the sidebar, brings today's values back."):
        work.change(f"Rounded the values to {levels} steps", with_table(work.plan, rounding.instance))
        st.rerun()


def costs_rows(rounding: Rounding) -> list[list[str]]:
    shares = [share.value for share in result.shares] if result and result.shares else [None] * len(instance.agents)
    rows = [
        [name, amount_text(step), amount_text(cost), percent_text(cost / abs(share) if share else None, up=True)]
        for name, step, cost, share in zip(instance.agents, rounding.steps, rounding.costs, shares, strict=True)
    ]
    return [["Person", "Rounded to steps of", "Can lose at most", "Part of their share"], *rows]


def progress_view() -> None:
    if result is None:
        st.info("This fills in with the first answer." if work.task.running else "There is no result yet.")
        return
    st.markdown(literal(progress_caption(result)))
    if figure := work.memo(("progress", result), lambda: progress_chart(result)):
        chart(figure, "progress")
        st.caption(
            "Each panel shows the search of its stage that took longest. It is proved where its two lines meet, and "
            "a mark is a step that moved one. Lines also move, either way, when a search starts afresh because a "
            "share or the fairest allocation has changed. Figures far from the last lie outside the panel."
        )
    if result.trace and result.trace.totals:
        wrapping_table(progress_rows(result.trace))
        st.caption(
            "A run goes on from the result before it, where that still holds. Several shares are searched at once, "
            "so the times can add up to more than the run took."
        )


with regimes:
    figures()
    st.info(found.recommendation)
    for column, regime in zip(st.columns(3, border=True), found.regimes, strict=True):
        with column:
            card(regime)
    refused = [f"'{solver}' cannot take this table: {reason}." for solver, reason in found.refusals.items() if reason]
    st.markdown("\n".join(f"- {literal(note)}" for note in (MIP_CAVEAT, *found.guarantees, *refused)))
    if regimes.open and any(regime.obstacle == "v_max" for regime in found.regimes):
        rounding_offer()

if steps.open:
    with steps:
        progress_view()

if growth.open:
    with growth:
        how = "with the deadlines as many times later" if stretches(instance) else "each time as groups of its own"
        st.markdown(
            "The paper promises that more jobs of the same types cost little more time. To test that, this table is "
            f"repeated {listed(list(map(str, REPEATS)))} times, {how}, and each solver gets up to {time_limit:.0f} s "
            "to prove all shares and the best ratio."
        )
        if st.button("Measure", type="primary"):
            work.start_side_task("repeats", None, time_repeats, instance, time_limit)
        if task := work.side_task("repeats"):
            runs = len(METHODS) * len(REPEATS)
            follow(task, "repeats", "Measuring", time_limit, lambda timings: len(timings or []) / runs)
            if task.latest:
                chart(repeats_chart(task.latest, len(instance.jobs), time_limit), "repeats")
                wrapping_table(repeats_rows(task.latest))

if structure.open:
    with structure:
        solver = st.segmented_control("Program", PROGRAMS, default="deadline", required=True)
        picture = work.memo(("blocks", solver), lambda: blocks_picture(instance, solver))
        st.markdown(blocks_caption(picture))
        chart(blocks_chart(picture), "blocks")
        if reason := found.refusals[solver]:
            st.caption(f"There is no LP file for this table: {literal(reason)}.")
        elif result is None or result.owners is None:
            st.caption("The LP file needs the shares, so it is offered once there is an allocation.")
        else:
            task = work.side_task("lp", solver)
            if task is None and st.button("Write this program as an LP file"):
                task = work.start_side_task("lp", solver, lp_file, result, solver)
            if task:
                follow(task, "lp", "Writing", time_limit)
            if task and task.latest:
                download("Download the LP file", task.latest.encode(), f"{work.case.name} {solver}", "lp")

with complexity:
    st.markdown("Tick the parameters that stay small.")
    with st.container(horizontal=True):
        ticked = [
            name
            for name in PARAMETERS
            if st.checkbox(
                f"**{literal(name)}** {MEANINGS[name]}", name in ("m", "v_max"), key=f"tick-{name}", width=270
            )
        ]
    status, explanation, _, caveat = classify(ticked)
    {FPT: st.success, HARD: st.error}.get(status, st.warning)(
        f"**{status[0].upper()}{status[1:]}.** {literal(explanation)}"
    )
    if caveat:
        st.info(literal(caveat))

with generators:
    st.markdown(
        "The paper's reductions turn a known hard problem into a table. Its answer is yes exactly when "
        "the targets can be met."
    )
    reduction = st.selectbox("Reduction", [*SAT_REDUCTIONS, *NUMBER_REDUCTIONS], width=320)
    if reduction in SAT_REDUCTIONS:
        text = st.text_input("Clauses, separated by semicolons; −2 means “not x2”", "1 2; -1 3; -2 -3")
    else:
        text = st.text_input("Whole numbers", "3 1 4 2 2 4")
    if st.button("Generate and open on the Targets page", type="primary"):
        with complaints():
            instance, targets = reduction_from_text(reduction, text)
            work.open(Case(reduction, instance, f"Synthetic, from: {text}", targets=targets))
            st.switch_page("pages/targets.py")
