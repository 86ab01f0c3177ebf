"""How large an input may be."""

from mms.model.errors import InputError

MAX_BYTES = 50 * 1024 * 1024
MAX_AGENTS = 200
MAX_JOBS = 50_000
MAX_VALUES = 2_000_000
MAX_DAYS = 3660  # under rules on days
MAX_PATTERN_TERMS = 8_000_000
# Below 2**53, so sums are exact even inside libraries that hold them as floats.
MAX_SUM = 10**15


def check_size(agents: int, jobs: int) -> None:
    for count, limit, noun in ((agents, MAX_AGENTS, "agents"), (jobs, MAX_JOBS, "jobs")):
        if count > limit:
            raise InputError(f"The table has {count:,} {noun}; the limit is {limit:,}.")
    if agents * jobs > MAX_VALUES:
        raise InputError(f"The table has {agents * jobs:,} values (agents × jobs); the limit is {MAX_VALUES:,}.")


def check_days(days: int, terms_a_day: int) -> None:
    if days > MAX_DAYS:
        raise InputError(
            f"The table covers {days:,} days, and rules on days can follow at most {MAX_DAYS:,}. Is a year mistyped?"
        )
    if days * terms_a_day > MAX_PATTERN_TERMS:
        raise InputError(
            f"The patterns would have {days * terms_a_day:,} terms (their days × their people × the table's days); "
            f"the limit is {MAX_PATTERN_TERMS:,}."
        )


def check_sum(total: int | float, what: str) -> None:
    if total > MAX_SUM:
        raise InputError(
            f"The {what} are too large to add up exactly: counted in their smallest decimal place, they pass "
            "the limit of 10^15. Use fewer decimals or a larger unit."
        )
