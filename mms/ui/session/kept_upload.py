"""An uploaded sheet and the answers about it, as the store keeps them."""

from typing import Any, NamedTuple

from mms.reading.next_sheet import answers_in
from mms.reading.to_plan import PlanOptions
from mms.ui.data.upload import Upload
from mms.ui.session.workspace import Workspace

LARGEST_KEPT = 10 * 2**20  # bytes. A larger file could keep the work itself from fitting in the store


class KeptUpload(NamedTuple):
    note: dict[str, Any] | None = None  # JSON data
    files: tuple[bytes, ...] = ()


def kept_upload(work: Workspace) -> KeptUpload:
    """Only the one that the Data page shows."""
    upload = work.upload
    if (
        upload is None
        or upload.onto is not None
        or not (upload.error or not upload.attempts or upload.name == work.case.name)
    ):
        return KeptUpload()
    files = tuple(filter(None, (upload.data, upload.options.availability)))
    note = {
        "name": upload.name,
        "answers": answers_in(upload.options),
        "zone": upload.options.zone,
        "proposed_zone": upload.proposed_zone,
        "availability_name": upload.availability_name,
    }
    return KeptUpload(note, files) if upload.data and sum(map(len, files)) <= LARGEST_KEPT else KeptUpload()


def restored_upload(note: dict[str, Any] | None, files: tuple[bytes, ...]) -> Upload | None:
    """It is read when the Data page needs it."""
    if note is None or not files:
        return None
    options = PlanOptions(**note["answers"], zone=note["zone"], availability=files[1] if files[1:] else None)
    return Upload(
        note["name"],
        files[0],
        options,
        availability_name=note["availability_name"],
        proposed_zone=note["proposed_zone"],
    )
