"""The candidates of all sorts, of which those with days count for more than those with other jobs."""

from mms.reading.pointing.view import View
from mms.reading.search.axes import has_names_under_a_heading, header_of
from mms.reading.search.blocks import blocks
from mms.reading.search.candidate import NO_DAYS, Pointing
from mms.reading.search.grids import grids, sign_ups, timetables, unlabelled
from mms.reading.search.lists import lists


def search(view: View) -> list[Pointing]:
    """The likeliest first, and without those that explain far fewer cells."""
    titles = next((line for line in view.lines if sum(map(bool, view.cells[line])) > 1), 0)
    view = View(view.cells[titles:], view.row_numbers[titles:])
    turned, listed = view.turned(), list(lists(view))
    ways = [view] if has_names_under_a_heading(view) else [view, turned]
    headed = [(way, header) for way in ways if (header := header_of(way))]
    listing_days = [each for each in listed if each.reservation != NO_DAYS]
    found = (
        [each for way, header in headed if way is view for each in timetables(way, header)]
        or [*(each for way, header in headed for each in grids(way, header)), *listing_days]
        or [each for way, header in headed for each in sign_ups(way, header)]
        or [*unlabelled(view), *unlabelled(turned)]
    )
    most = max((pointing.cells for pointing in found), default=0)
    found = [pointing for pointing in found if 3 * pointing.cells > 2 * most] or [*blocks(view), *listed]
    return sorted(found, key=lambda pointing: -pointing.cells)
