"""A published version as JSON. Its scenario lies beside it, so that listing versions need not read any."""

import json
from datetime import date, datetime

from mms.output.calendars import Event
from mms.publishing.versions import Version
from mms.rosters.holdings import Holding


def version_bytes(version: Version) -> bytes:
    cancelled = [
        [event.owner, event.identity, event.summary, event.start.isoformat(), event.end.isoformat()]
        for event in version.cancelled
    ]
    document = {
        "number": version.number,
        "published": version.published.isoformat(),
        "name": version.name,
        "holdings": version.holdings,
        "message": version.message,
        "cancelled": cancelled,
        "transfers": version.transfers,
    }
    return json.dumps(document).encode()


def loaded_version(content: bytes, scenario: bytes | None) -> Version:
    document = json.loads(content)
    return Version(
        document["number"],
        datetime.fromisoformat(document["published"]),
        document["name"],
        tuple(Holding(*entry) for entry in document["holdings"]),
        document["message"],
        tuple(
            Event(owner, identity, summary, _when(start), _when(end))
            for owner, identity, summary, start, end in document["cancelled"]
        ),
        scenario,
        document.get("transfers", {}),
    )


def _when(text: str) -> date:
    return datetime.fromisoformat(text) if "T" in text else date.fromisoformat(text)
