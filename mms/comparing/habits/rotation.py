"""A roster as it is drawn up by hand: down the list of people and round again, then a few swaps to meet the limits."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import islice

import numpy as np

from mms.comparing.habits.board import Board
from mms.model.instance import NOBODY, Instance, Ints
from mms.rosters.amounts import required

MOST_TRIES = 6_000  # for one swap


def rotation(instance: Instance) -> Ints | None:
    board = Board(instance)
    _go_round(board)
    for job in np.flatnonzero((board.owners == NOBODY) & required(instance)).tolist():
        if not any(_make_room(board, job, other) for other in islice(_nearest(board, job), MOST_TRIES)):
            break  # the budget may yet allow for what is left
    return board.finish() if _reach_the_minimums(board) else None


def _go_round(board: Board) -> None:
    """Whoever cannot take a job stays next in line, but makes up no turns. A half-timer has one every second round."""
    instance, columns = board.instance, board.instance.columns
    parts = [part / instance.presence[name] for name, part in instance.entitlements.items()]
    rounds_between = [max(parts) / part for part in parts]
    queue, due_in_round, present_round = list(range(len(parts))), [Fraction(0)] * len(parts), Fraction(0)
    times = np.where(columns.fixed, columns.start, columns.deadline)
    for job in np.lexsort((instance.available.sum(axis=0), times, columns.day)).tolist():
        if (agent := next((agent for agent in board.reserves_last(queue) if board.take(agent, job)), None)) is not None:
            present_round = max(present_round, due_in_round[agent])
            due_in_round[agent] = present_round + rounds_between[agent]
            queue.remove(agent)
            queue.append(agent)
            queue.sort(key=due_in_round.__getitem__)


def _nearest(board: Board, job: int) -> list[int]:
    """The jobs that were handed out, by their distance in days."""
    days, jobs = board.instance.columns.day, np.flatnonzero((board.owners != NOBODY) & ~board.settled)
    return list(jobs[np.argsort(np.abs(days[jobs] - days[job]), kind="stable")].tolist())


def _make_room(board: Board, job: int, other: int) -> bool:
    """The holder of the other job takes this one instead, and passes the other on to whoever has least."""
    holder = int(board.owners[other])
    board.take_back(other)
    if board.take(holder, job):
        counts = np.bincount(board.owners + 1, minlength=len(board.allowed) + 2)[1:-1]
        if board.offer(np.argsort(counts, kind="stable").tolist(), other) is not None:
            return True
        board.take_back(job)
    board.give(holder, other)
    return False


def _reach_the_minimums(board: Board) -> bool:
    """Someone who finds no job to spare takes one all the same, once, and its holder looks on."""
    agents, insisted = range(len(board.instance.agents)), set()
    while (agent := next(filter(board.lack, agents), None)) is not None:
        swaps = list(islice(_swaps_for(board, agent), MOST_TRIES))
        if any(_swap(board, agent, *pair) for pair in swaps):
            continue
        if agent in insisted:
            return False
        insisted.add(agent)
        if not any(_swap(board, agent, *pair, insist=True) for pair in swaps if board.owners[pair[0]] not in insisted):
            return False
    return True


def _swaps_for(board: Board, agent: int) -> Iterator[tuple[int, int | None]]:
    """A job that the agent needs, and one to give in return: the closest in time first, and last none at all."""
    open_to_them = board.allowed[agent] & ~board.settled & (board.owners != agent)
    wanted = [job for job in np.flatnonzero(open_to_them).tolist() if board.needs(agent, job)]
    held = [job for job in wanted if board.owners[job] != NOBODY]
    yield from ((job, None) for job in wanted if board.owners[job] == NOBODY)
    days, own = board.instance.columns.day, np.flatnonzero((board.owners == agent) & ~board.settled).tolist()
    pairs = sorted(((job, given) for job in held for given in own), key=lambda pair: abs(days[pair[0]] - days[pair[1]]))
    yield from pairs[: MOST_TRIES // 2]
    yield from ((job, None) for job in held)


def _swap(board: Board, agent: int, job: int, given: int | None, insist: bool = False) -> bool:
    """Do it if it fits and helps the agent to a minimum: at no cost to the holder's, unless they insist."""
    holder, lack = int(board.owners[job]), board.lack(agent)
    if holder == NOBODY:
        return board.take(agent, job)
    holders_lack = board.lack(holder)
    moves = [(job, holder, agent)] if given is None else [(job, holder, agent), (given, agent, holder)]
    for moved, _, _ in moves:
        board.take_back(moved)
    fits = all(board.take(taker, moved) for moved, _, taker in moves)
    if fits and board.lack(agent) < lack and (insist or board.lack(holder) <= holders_lack):
        return True
    for moved, giver, _ in moves:
        if board.owners[moved] != NOBODY:
            board.take_back(moved)
        board.give(giver, moved)
    return False
