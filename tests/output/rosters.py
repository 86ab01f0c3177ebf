"""A small dated table for the tests of what is sent round."""

from mms.plans.proposal import with_guessed_leave
from tests.instances import table

WARD = """job,start,end,people,unavailable,done_by,Ann,Bo,Cy
Night 28 Feb,2027-02-28 22:00,2027-03-01 06:00,,,Cy,-2,-2,-2
Desk 1 Mar,2027-03-01 08:00,2027-03-01 16:00,,Bo,,-1,-1,-1
Night 1 Mar,2027-03-01 22:00,2027-03-02 06:00,2,,,-2,-2,-2
Desk 8 Mar,2027-03-08 08:00,2027-03-08 16:00,,Ann|Bo,,-1,-1,-1
"""


def ward(text=WARD):
    """Only one roster keeps the rest: Ann on the first day, Bo and Cy that night, and Cy a week later."""
    return with_guessed_leave(table(text).replace(rest=660))
