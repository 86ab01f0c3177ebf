"""Who pays whom, in few transfers.

Parties whose balances cancel out can settle among themselves, with one transfer fewer than they are. So the fewest
transfers come from the most such groups, which is NP-hard to find.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations

import numpy as np

from mms.model.money.payments import CENT, Transfer

MOST_FOR_ALL_SUBSETS = 18

Balances = dict[int | None, int]  # in cents, by person or for the pot


def fewest_transfers(cents: Sequence[int]) -> tuple[tuple[Transfer, ...], bool]:
    """From what each person is to receive. Also says whether it is proved that no fewer will do."""
    parties: list[tuple[int | None, int]] = [*enumerate(cents), (None, -sum(cents))]
    balances = {party: amount for party, amount in parties if amount}
    payers = sum(amount < 0 for amount in balances.values())
    at_least = max(payers, len(balances) - payers)
    groups = list(_take_cancelling(balances, 2))  # some best grouping keeps any such pair apart
    is_exact = len(balances) <= MOST_FOR_ALL_SUBSETS
    if not is_exact:
        groups += _take_cancelling(balances, 3)
    groups += _most_groups(balances) if len(balances) <= MOST_FOR_ALL_SUBSETS else [balances]
    transfers = [transfer for group in groups for transfer in _within(group)]
    transfers.sort(key=lambda transfer: [-1 if party is None else party for party in transfer[:2]])
    return tuple(transfers), is_exact or len(transfers) == at_least


def _take_cancelling(balances: Balances, size: int) -> Iterator[Balances]:
    """Groups of this size, which it removes from the balances."""
    by_amount = defaultdict(list)
    for party, amount in balances.items():
        by_amount[amount].append(party)
    for some in combinations(list(balances), size - 1):
        if all(party in balances for party in some):
            fitting = by_amount.get(-sum(balances[party] for party in some), ())
            if last := [party for party in fitting if party in balances and party not in some][:1]:
                yield {party: balances.pop(party) for party in (*some, *last)}


def _most_groups(balances: Balances) -> Iterator[Balances]:
    """Take the parties away one by one, in the order in which those who are left cancel out most often."""
    parties, sums = list(balances), np.zeros(1, dtype=object)
    for amount in balances.values():
        sums = np.append(sums, sums + amount)
    cancels, bits = sums == 0, 1 << np.arange(len(parties))
    sizes, most = np.bitwise_count(np.arange(len(sums))), np.zeros(len(sums), dtype=np.int64)
    for size in range(1, len(parties) + 1):
        subsets = np.flatnonzero(sizes == size)
        most[subsets] = most[subsets[:, None] & ~bits].max(axis=1) + cancels[subsets]
    left, group = len(sums) - 1, {}
    while left:
        place = max(np.flatnonzero(left & bits).tolist(), key=lambda place: most[left ^ (1 << place)])
        left ^= 1 << place
        group[parties[place]] = balances[parties[place]]
        if cancels[left]:
            yield group
            group = {}


def _within(group: Balances) -> Iterator[Transfer]:
    """The largest debt goes to the largest claim. Nobody both pays and receives."""
    left = dict(group)
    while any(left.values()):
        payer, receiver = min(left, key=left.__getitem__), max(left, key=left.__getitem__)
        amount = min(-left[payer], left[receiver])
        left[payer] += amount
        left[receiver] -= amount
        yield Transfer(payer, receiver, amount * CENT)
