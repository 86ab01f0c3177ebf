"""One piece of work as the files that the store holds: scenarios, uploaded sheets, versions, and a note of the rest."""

import gzip
import json
import re
import zlib
from typing import Any, NamedTuple

from mms.model.errors import InputError
from mms.model.result import Result
from mms.output.scenario import Scenario, load_scenario, scenario_bytes
from mms.publishing.versions import Version
from mms.store.database import Files, StoreError
from mms.store.notes import NOTES_VERSION, brought_up_to_date
from mms.store.versions import loaded_version, version_bytes

_CURRENT, _NOTES, _NAMED = "current.json.gz", "notes.json.gz", "named-{}.json.gz"
_UPLOADED = "uploaded-{}.gz"
_VERSION, _VERSION_SCENARIO = "version-{}.json.gz", "version-{}-scenario.json.gz"


class Work(NamedTuple):
    current: Scenario
    named: dict[str, Result]
    notes: dict[str, Any]  # JSON data
    uploaded: tuple[bytes, ...] = ()  # the sheet, and any second one
    versions: tuple[Version, ...] = ()


class Packer:
    """Remembers the last files, because most saves change only one of them."""

    def __init__(self) -> None:
        self._packed: dict[tuple[Scenario, int], bytes] = {}
        self._uploaded: dict[bytes, bytes] = {}
        self._versions: dict[Version, bytes] = {}

    def pack(self, work: Work) -> Files:
        scenarios = {_CURRENT: work.current}
        for number, (name, result) in enumerate(work.named.items(), 1):
            scenarios[_NAMED.format(number)] = Scenario(name, result.instance, result)
        # Equal tables may have come from different plans, so a table counts as the same only if it is the same object.
        keys = {name: (scenario, id(scenario.instance)) for name, scenario in scenarios.items()}
        try:
            self._packed = {key: self._packed.get(key) or _compressed(scenario_bytes(key[0])) for key in keys.values()}
        except InputError as error:
            raise StoreError(str(error)) from None
        files = {name: self._packed[key] for name, key in keys.items()}
        self._uploaded = {data: self._uploaded.get(data) or _compressed(data) for data in work.uploaded}
        files |= {_UPLOADED.format(number): self._uploaded[data] for number, data in enumerate(work.uploaded, 1)}
        self._versions = {each: self._versions.get(each) or _compressed(version_bytes(each)) for each in work.versions}
        for number, version in enumerate(work.versions, 1):
            files[_VERSION.format(number)] = self._versions[version]
            files |= {_VERSION_SCENARIO.format(number): version.scenario} if version.scenario else {}
        return files | {_NOTES: _compressed(json.dumps({"version": NOTES_VERSION} | work.notes).encode())}


def _compressed(content: bytes) -> bytes:
    return gzip.compress(content, compresslevel=1)


def unpack(files: Files) -> Work:
    """Every result passes the verifier on the way. A version's does when it is first used."""

    def numbers(name: str) -> range:
        """All are expected, so that a missing one is noticed."""
        pattern = re.escape(name).replace(r"\{\}", r"\d+")
        return range(1, 1 + sum(bool(re.fullmatch(pattern, each)) for each in files))

    def scenario(name: str) -> Scenario:
        return load_scenario(gzip.decompress(files[name]))

    try:
        current, notes = scenario(_CURRENT), json.loads(gzip.decompress(files[_NOTES]))
        uploaded = tuple(gzip.decompress(files[name]) for name in map(_UPLOADED.format, (1, 2)) if name in files)
        named = [scenario(_NAMED.format(number)) for number in numbers(_NAMED)]
        versions = tuple(
            loaded_version(gzip.decompress(files[_VERSION.format(number)]), files.get(_VERSION_SCENARIO.format(number)))
            for number in numbers(_VERSION)
        )
        notes, instance = brought_up_to_date(notes, current.name, current.instance)
    except InputError as error:
        raise StoreError(str(error)) from None
    except (KeyError, TypeError, ValueError, OSError, EOFError, zlib.error):
        raise StoreError("Its files in the store are damaged.") from None
    results = {each.name: each.result for each in named if each.result}
    return Work(current._replace(instance=instance), results, notes, uploaded, versions)
