"""Plans one person's whole line at a time, as a shortest path over the days, at prices that follow demand and supply.

Each state of the automaton has *lanes*, one for each value of the few totals that are *tracked*. The lanes cover a
corridor around the person's present line, so that a long roster costs no more a day than a short one. Other totals get
a *toll*. The search is an augmented Lagrangian: a slot's reward falls with each taker, by a slope that steepens.
"""

import math
from typing import NamedTuple

import numpy as np

from mms.solvers.kernels.compiling import BARE, inner, kernel

RANDOM, RECORDS, MISSES, TALLIES = range(4)  # positions in `State.tally`
LOW, HIGH = range(2)
UNREACHED, REACHED = 2**30, 2**29  # a path costs less than the second, in either direction
FIRM = 1e12  # the cost of missing a hard end by a step
LEAST_MISS = 0.01  # of a step: a smaller one counts as this
TOTAL, DIVISOR, WIDTH, STRIDE, LEAST, MOST, TRACKING = range(7)  # in `Totals.tracked`
COUNT, LANES, MARGIN = range(3)  # in `Totals.shape`
# These tuning numbers are compiled in. They stand here because Numba's cache would not notice a change in another file.
TOLL_GROWTH, FADE, SLOW_FADE = 0.1, 0.7, 0.97
LEAST_TOLL = 0.25  # of its first step: a smaller one is dropped, which saves work


class Graph(NamedTuple):
    first_layer: np.ndarray  # by agent: the layers of its days follow this one
    state_start: np.ndarray  # by layer: its targets are numbered from here, and its sources from the one before
    move_start: np.ndarray  # by layer
    slot: np.ndarray  # by move. The day off is one past the last slot
    breach_cost: np.ndarray
    adds: np.ndarray  # [move, total]
    arc_start: np.ndarray
    arcs: np.ndarray  # [arc]: source and target, counted from the first state of the agent's first day
    allowed: np.ndarray  # [agent, slot]
    value: np.ndarray  # [agent, slot]: what it adds to the last total, which is the agent's value


class Totals(NamedTuple):
    """By agent and total."""

    ends: np.ndarray  # [agent, total, LOW or HIGH]
    step: np.ndarray  # the most that a day adds
    weight: np.ndarray  # the cost of missing an end by a step
    toll: np.ndarray  # on each step
    tracked: np.ndarray  # [agent, k]: a total, its divisor, lanes, stride, and least and most divided value
    shape: np.ndarray  # by agent: how many totals are tracked, all lanes, and the margin beside them


class Scratch(NamedTuple):
    reward: np.ndarray  # by slot
    cost: np.ndarray  # by state and lane
    floor: np.ndarray  # by lane: UNREACHED for those between the corridor's rows
    is_reached: np.ndarray  # by state
    move_cost: np.ndarray
    move_shift: np.ndarray
    corridor: np.ndarray  # [day, k]: the tracked total's value in its first lane
    error: np.ndarray  # by k: what dividing has taken off the present line's total
    line: np.ndarray  # by day, the move found
    sums: np.ndarray  # by total


@inner
def _adds(graph: Graph, agent: int, move: int, total: int) -> int:
    return int(graph.adds[move, total] if total < graph.adds.shape[1] else graph.value[agent, graph.slot[move]])


@inner
def _divided(amount: int, divisor: int) -> int:
    return amount if divisor == 1 else (amount + divisor // 2) // divisor


@inner
def _miss_cost(totals: Totals, agent: int, total: int, amount: int) -> float:
    missed = max(totals.ends[agent, total, LOW] - amount, amount - totals.ends[agent, total, HIGH], 0)
    return float(totals.weight[agent, total] * max(missed / totals.step[agent, total], LEAST_MISS)) if missed else 0.0


@inner
def _lay_corridor(graph: Graph, totals: Totals, scratch: Scratch, agent: int, present: np.ndarray, count: int) -> None:
    days = len(scratch.line)
    for k in range(count):
        total, divisor, width = (
            totals.tracked[agent, k, TOTAL],
            totals.tracked[agent, k, DIVISOR],
            totals.tracked[agent, k, WIDTH],
        )
        scratch.corridor[0, k] = scratch.error[k] = 0
        lowest, highest = totals.tracked[agent, k, LEAST], totals.tracked[agent, k, MOST]
        for day in range(days):
            adds = _adds(graph, agent, present[agent, day], total) if present[agent, day] >= 0 else 0
            scratch.corridor[day + 1, k] = scratch.corridor[day, k] + _divided(adds, divisor)
            scratch.error[k] += adds - _divided(adds, divisor) * divisor
            lowest, highest = min(lowest, scratch.corridor[day + 1, k]), max(highest, scratch.corridor[day + 1, k])
        for day in range(days + 1):
            first = min(scratch.corridor[day, k] - width // 2, highest - width + 1)
            scratch.corridor[day, k] = max(first, lowest)


@inner
def _lane_value(tracked: np.ndarray, agent: int, k: int, lane: int, count: int) -> int:
    within = lane if k == count - 1 else lane % tracked[agent, k + 1, STRIDE]
    return int(within // tracked[agent, k, STRIDE])


@inner
def _price_move(graph: Graph, totals: Totals, scratch: Scratch, agent: int, day: int, move: int, count: int) -> None:
    cost, shift = graph.breach_cost[move] - scratch.reward[graph.slot[move]], 0
    for total in range(totals.toll.shape[1]):
        if totals.toll[agent, total] != 0:
            cost += totals.toll[agent, total] * _adds(graph, agent, move, total) / totals.step[agent, total]
    for k in range(count):
        adds = _divided(_adds(graph, agent, move, totals.tracked[agent, k, TOTAL]), totals.tracked[agent, k, DIVISOR])
        shift += (adds + scratch.corridor[day, k] - scratch.corridor[day + 1, k]) * totals.tracked[agent, k, STRIDE]
    most = REACHED // len(scratch.line) - 1
    scratch.move_cost[move], scratch.move_shift[move] = math.floor(min(max(cost, -most), most)), shift


@inner
def _relax(cost: np.ndarray, source: int, target: int, lanes: int, added: int) -> None:
    """With unsigned places and 32 bits, so that the compiler takes eight lanes at once."""
    for lane in range(np.uint64(lanes)):
        here = np.uint64(target) + np.uint64(lane)
        cost[here] = min(cost[here], np.int32(cost[np.uint64(source) + np.uint64(lane)] + added))


@kernel(**BARE)
def cheapest_line(graph: Graph, totals: Totals, scratch: Scratch, agent: int, present: np.ndarray, count: int) -> float:
    """The least cost, with tolls and with the tracked totals' misses, or infinity. The line goes to `scratch.line`.

    `present` has each agent's moves, or -1. The first `count` tracked totals are used.
    """
    days, cost, first_layer = len(scratch.line), scratch.cost, graph.first_layer[agent]
    lanes, margin = (totals.shape[agent, LANES], totals.shape[agent, MARGIN]) if count else (1, 0)
    pitch, origin = lanes + margin, graph.state_start[first_layer - 1]
    _lay_corridor(graph, totals, scratch, agent, present, count)
    start = 0
    for lane in range(lanes):
        scratch.floor[lane] = -UNREACHED
        for k in range(count):
            if _lane_value(totals.tracked, agent, k, lane, count) >= totals.tracked[agent, k, WIDTH]:
                scratch.floor[lane] = UNREACHED
    for k in range(count):
        start -= scratch.corridor[0, k] * totals.tracked[agent, k, STRIDE]
    for place in range(pitch + margin):
        cost[place] = UNREACHED
    cost[margin + start], scratch.is_reached[0] = 0, True

    for day in range(days):
        layer = first_layer + day
        first, end = graph.state_start[layer] - origin, graph.state_start[layer + 1] - origin
        for place in range(np.uint64(margin + first * pitch), np.uint64(margin + end * pitch)):
            cost[place] = UNREACHED
        for state in range(first, end):
            scratch.is_reached[state] = False
        for move in range(graph.move_start[layer], graph.move_start[layer + 1]):
            if graph.allowed[agent, graph.slot[move]]:
                _price_move(graph, totals, scratch, agent, day, move, count)
                shift, added = scratch.move_shift[move], scratch.move_cost[move]
                for arc in range(graph.arc_start[move], graph.arc_start[move + 1]):
                    source, target = graph.arcs[arc, 0], graph.arcs[arc, 1]
                    if scratch.is_reached[source]:
                        scratch.is_reached[target] = True
                        _relax(cost, margin + source * pitch - shift, margin + target * pitch, lanes, added)
        for state in range(first, end):
            for lane in range(np.uint64(lanes if scratch.is_reached[state] else 0)):
                here = np.uint64(margin + state * pitch) + np.uint64(lane)
                cost[here] = max(cost[here], scratch.floor[lane])

    state = graph.state_start[first_layer + days - 1] - origin  # the last day has one
    least, best = math.inf, -1
    for lane in range(lanes):
        if cost[margin + state * pitch + lane] < REACHED:
            whole = float(cost[margin + state * pitch + lane])
            for k in range(count):
                divided = scratch.corridor[days, k] + _lane_value(totals.tracked, agent, k, lane, count)
                amount = divided * totals.tracked[agent, k, DIVISOR] + scratch.error[k]
                whole += _miss_cost(totals, agent, totals.tracked[agent, k, TOTAL], amount)
            if whole < least:
                least, best = whole, lane
    for day in range(days - 1 if best >= 0 else -1, -1, -1):
        wanted, layer, found = cost[margin + state * pitch + best], first_layer + day, False
        for move in range(graph.move_start[layer], graph.move_start[layer + 1]):
            if not found and graph.allowed[agent, graph.slot[move]]:
                lane = best - scratch.move_shift[move]
                for arc in range(graph.arc_start[move], graph.arc_start[move + 1]):
                    source = graph.arcs[arc, 0]
                    if (
                        graph.arcs[arc, 1] == state
                        and cost[margin + source * pitch + lane] + scratch.move_cost[move] == wanted
                    ):
                        scratch.line[day], state, best, found = move, source, lane, True
                        break
    return least


class Market(NamedTuple):
    """A slot's places in *tiers* of one penalty, dearest first. A place that must be filled has an infinite one."""

    up_to: np.ndarray  # [slot, tier]: the places in this and the dearer tiers
    penalty: np.ndarray  # [slot, tier]
    budget: float  # past it, a roster is no record
    enough: float  # a cost at which to stop


class Links(NamedTuple):
    """The conditions across bundles, as sums over who has which slot."""

    start: np.ndarray  # for each agent and slot in turn, its offset into the next
    terms: np.ndarray  # a link and a factor
    breach_cost: np.ndarray  # by link; infinite for a hard one
    over: np.ndarray  # its sum less its ceiling
    weight: np.ndarray


class Schedule(NamedTuple):
    sweeps: int
    stop: np.ndarray  # here, and not an argument, because interpreting this kernel would be too slow to help
    first_slope: float
    last_slope: float
    pace: float  # of the prices, as a part of the way to the slot's marginal reward
    noise: float  # on each reward, as a part of the slope
    toll_step: float  # likewise


class State(NamedTuple):
    moves: np.ndarray  # [agent, day]
    best: np.ndarray  # [agent, day]: slots
    record: np.ndarray  # its cost
    takers: np.ndarray  # by slot
    price: np.ndarray
    mean_price: np.ndarray
    soft_cost: np.ndarray  # by agent
    misses: np.ndarray  # by agent: whether a hard end is missed
    pressure: np.ndarray  # [agent, total]: how often it has been at an end, or past it
    order: np.ndarray
    tally: np.ndarray


@inner
def _random(tally: np.ndarray) -> float:
    seed = np.uint64(np.uint64(tally[RANDOM]) * np.uint64(6364136223846793005) + np.uint64(1442695040888963407))
    tally[RANDOM] = np.int64(seed)
    return float(np.int64(seed >> np.uint64(32)) / 2**32)


@inner
def _marginal(market: Market, slot: int, price: float, takers: float, slope: float) -> float:
    """The penalty that one more taker saves, smoothed: from the price it falls by the slope, between the tiers."""
    reward = price - slope * takers
    for tier in range(market.up_to.shape[1]):
        falling = price + slope * (market.up_to[slot, tier] - takers)
        reward = max(reward, min(market.penalty[slot, tier], falling))
    return float(reward)


@inner
def _line_cost(graph: Graph, totals: Totals, scratch: Scratch, agent: int, line: np.ndarray) -> tuple[float, float]:
    """Its breaches and misses, and its rewards. Its totals go to `scratch.sums`."""
    cost = rewards = 0.0
    for total in range(len(scratch.sums)):
        scratch.sums[total] = 0
    for day in range(len(line)):
        cost += graph.breach_cost[line[day]]
        rewards += scratch.reward[graph.slot[line[day]]]
        for total in range(len(scratch.sums)):
            scratch.sums[total] += _adds(graph, agent, line[day], total)
    for total in range(len(scratch.sums)):
        cost += _miss_cost(totals, agent, total, scratch.sums[total])
    return cost, rewards


@inner
def _adjust_tolls(totals: Totals, scratch: Scratch, state: State, agent: int, step: float) -> None:
    """A toll grows while the line found misses an end, and fades while it has room."""
    for total in range(len(scratch.sums)):
        amount, toll = scratch.sums[total], totals.toll[agent, total]
        low, high = totals.ends[agent, total, LOW], totals.ends[agent, total, HIGH]
        is_at_an_end = min(amount - low, high - amount) < totals.step[agent, total]
        state.pressure[agent, total] += is_at_an_end
        if amount < low or amount > high:
            toll += (step + TOLL_GROWTH * abs(toll)) * (1 if amount > high else -1)
        else:
            toll *= SLOW_FADE if is_at_an_end else FADE
            toll *= abs(toll) > LEAST_TOLL * step
        totals.toll[agent, total] = min(max(toll, -totals.weight[agent, total]), totals.weight[agent, total])


@inner
def _link_cost(links: Links, choice: int) -> float:
    cost = 0.0
    for term in range(links.start[choice], links.start[choice + 1]):
        link, factor = links.terms[term, 0], links.terms[term, 1]
        cost += links.weight[link] * (max(links.over[link] + factor, 0) - max(links.over[link], 0))
    return cost


@inner
def _count_line(slot_of: np.ndarray, links: Links, takers: np.ndarray, agent: int, line: np.ndarray, sign: int) -> None:
    for day in range(len(line) if line[0] >= 0 else 0):
        takers[slot_of[line[day]]] += sign
        choice = agent * len(takers) + slot_of[line[day]]
        for term in range(links.start[choice], links.start[choice + 1]):
            links.over[links.terms[term, 0]] += sign * links.terms[term, 1]


@inner
def _record(graph: Graph, market: Market, links: Links, state: State) -> bool:
    """Keep the roster if everything holds and it is the best so far. Say whether it is enough."""
    penalty = cost = 0.0
    for slot in range(len(state.price)):
        filled = state.takers[slot]
        for tier in range(market.up_to.shape[1]):
            if market.up_to[slot, tier] > filled:
                penalty += (market.up_to[slot, tier] - filled) * market.penalty[slot, tier]
                filled = market.up_to[slot, tier]
        if filled > market.up_to[slot, market.up_to.shape[1] - 1] or penalty > market.budget:
            return False
    for agent in range(len(state.moves)):
        cost += state.soft_cost[agent]
    for link in range(len(links.over)):
        cost += links.breach_cost[link] * links.over[link] if links.over[link] > 0 else 0.0
    if penalty + cost >= state.record[0]:
        return False
    state.record[0] = penalty + cost
    state.tally[RECORDS] += 1
    for agent in range(len(state.moves)):
        for day in range(state.moves.shape[1]):
            state.best[agent, day] = graph.slot[state.moves[agent, day]]
    return bool(penalty + cost <= market.enough)


@inner
def _replan(
    graph: Graph,
    totals: Totals,
    scratch: Scratch,
    market: Market,
    links: Links,
    state: State,
    agent: int,
    slope: float,
    schedule: Schedule,
) -> None:
    line, has_line = state.moves[agent], state.moves[agent, 0] >= 0
    _count_line(graph.slot, links, state.takers, agent, line, -1)
    for slot in range(len(state.price)):
        if graph.allowed[agent, slot]:
            noise = schedule.noise * slope * (_random(state.tally) - 0.5)
            reward = _marginal(market, slot, state.price[slot], state.takers[slot] + 0.5, slope)
            scratch.reward[slot] = reward + noise - _link_cost(links, agent * len(state.takers) + slot)
    cost, rewards = _line_cost(graph, totals, scratch, agent, line) if has_line else (math.inf, 0.0)
    if cheapest_line(graph, totals, scratch, agent, state.moves, totals.shape[agent, COUNT] * has_line) < math.inf:
        new_cost, new_rewards = _line_cost(graph, totals, scratch, agent, scratch.line)
        if has_line:
            _adjust_tolls(totals, scratch, state, agent, schedule.toll_step * slope)
        if new_cost - new_rewards <= cost - rewards:
            cost = new_cost
            for day in range(len(line)):
                line[day] = scratch.line[day]
    _count_line(graph.slot, links, state.takers, agent, line, 1)
    state.soft_cost[agent] = cost
    misses = cost >= FIRM * LEAST_MISS
    state.tally[MISSES] += int(misses) - int(state.misses[agent])
    state.misses[agent] = misses


@kernel(**BARE)
def plan_lines(
    graph: Graph, totals: Totals, scratch: Scratch, market: Market, links: Links, schedule: Schedule, state: State
) -> None:
    """Each sweep plans every line once, in a random order. Records go to `state.best`."""
    agents, sweeps = len(state.order), schedule.sweeps
    for sweep in range(sweeps):
        slope = schedule.first_slope * (schedule.last_slope / schedule.first_slope) ** (sweep / max(sweeps - 1, 1))
        for turn in range(agents):
            other = turn + int(_random(state.tally) * (agents - turn))
            state.order[turn], state.order[other] = state.order[other], state.order[turn]
            _replan(graph, totals, scratch, market, links, state, state.order[turn], slope, schedule)
            if (state.tally[MISSES] == 0 and _record(graph, market, links, state)) or schedule.stop[0] != 0:
                return
        for slot in range(len(state.price)):
            marginal = _marginal(market, slot, state.price[slot], float(state.takers[slot]), slope)
            state.price[slot] += schedule.pace * (marginal - state.price[slot])
            state.mean_price[slot] += state.price[slot] / sweeps
        for link in range(len(links.over)):
            weight = links.weight[link] + slope if links.over[link] > 0 else links.weight[link] * SLOW_FADE
            links.weight[link] = min(max(weight, slope), links.breach_cost[link])
