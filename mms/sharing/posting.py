"""Works out once what each link may see of the published versions, so that a visit only reads its own post.

Pages are posted as JSON: a list with an entry for each period. Its keys are part of the store's format.
"""

import json
from collections.abc import Iterator, Sequence

from mms.output.calendars import Feeds
from mms.publishing.versions import Version, in_force, latest_of
from mms.sharing.own import OwnParts
from mms.sharing.public import Data, bundles, discreet_verdict, weeks, without_spare_places
from mms.sharing.viewer import viewer_parts
from mms.store.members import Member
from mms.store.teams import FEED, PAGE, TEAM_POST, VALUES_POST, VIEWER_POST, Slot, Team, TeamStore


def post_if_due(teams: TeamStore, versions: Sequence[Version]) -> None:
    if teams.is_post_due(len(versions)) and (team := teams.read()):
        teams.post(posts_for(team, versions), len(versions), team.members)


def posts_for(team: Team, versions: Sequence[Version]) -> dict[str, bytes]:
    pages = {name: json.dumps(periods).encode() for name, periods in _pages(team.members, versions)}
    return pages | dict(_feeds(team, in_force(versions)))


def _pages(members: Sequence[Member], versions: Sequence[Version]) -> Iterator[tuple[str, list[Data | None]]]:
    current = in_force(versions)
    views = [[_heading(version) | part for part in viewer_parts(version)] for version in current]
    yield VIEWER_POST, [discreet for discreet, _ in views]
    yield VALUES_POST, [frank for _, frank in views]
    yield TEAM_POST, list(map(_team_part, current))
    own = [OwnParts(each, latest_of(versions[: versions.index(each)], each.result.instance)) for each in current]
    for member in members:
        yield Slot(PAGE, member.id).post, [parts.of(member) for parts in own]


def _heading(version: Version) -> Data:
    return {
        "title": version.name,
        "label": version.label,
        "dates": version.dates,
        "last": max(version.days, default=None),
    }


def _team_part(version: Version) -> Data:
    result = version.result
    held = without_spare_places(result, version.holdings)
    return _heading(version) | {
        "verdict": discreet_verdict(result)._asdict(),
        "weeks": weeks(held),
        "bundles": bundles(result, [each for each in held if each.day is None]),
    }


def _feeds(team: Team, current: Sequence[Version]) -> Iterator[tuple[str, bytes]]:
    """A subscribed calendar drops whatever a feed leaves out, so a feed needs no cancellations."""
    last = max(current, key=lambda version: version.published, default=None)
    title, issued = (last.name, last.published) if last else (team.question["title"], None)
    feeds = Feeds([version.result for version in current], title, issued)
    yield Slot(FEED).post, feeds.of_the_team()
    for member in team.members:
        yield Slot(FEED, member.id).post, feeds.of_a_person(member.names)
