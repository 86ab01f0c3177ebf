"""Dates with a time of day, as starts and ends are written. They come back as stamps, in minutes since 1970."""

import re
from collections.abc import Iterable
from datetime import datetime, timedelta
from fractions import Fraction
from zoneinfo import ZoneInfo

from mms.model.times import DAY, EPOCH, Stamp
from mms.model.zones import in_minutes
from mms.reading.cells.times import plain

_WEEKDAY_FIRST = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? +(?=\d+[-/.]\d)", re.IGNORECASE)
_NUMERIC_DATE = re.compile(r"(\d{1,2})([/.-])(\d{1,2})\2(\d{4}|\d\d)(?!\d)")
_DATE = re.compile(
    r"\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[/.-]\d\d?[/.-]\d\d|(?=.*\d{4}).*(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)"
)
_DOTTED_TIME = re.compile(r"(?<=[ T])(\d\d?)\.([0-5]\d)(?:\.([0-5]\d))?(?![\d.:/])")
_END_OF_DAY = re.compile(r"(?<=[ T])24:00(?::00)?(?![\d:])")
_ZONE = re.compile(r"(?<=[\dMm]) ?\(?\b(?:(?:GMT|UTC) ?([-+])(\d\d?)(?::?(\d\d))?|(?![AP]M\b)([A-Z]{2,5}))\)?$")
_SERIAL = re.compile(r"[3-5]\d{4}([.,]\d+)?")
SERIAL_OF_EPOCH = 25_569  # spreadsheets count days from the end of 1899
# Hours ahead of UTC. Names that several countries use, such as IST, are missing on purpose.
ZONES = {
    "UTC": 0, "GMT": 0, "WET": 0, "WEST": 1, "BST": 1, "CET": 1, "CEST": 2, "MEZ": 1, "MESZ": 2, "EET": 2, "EEST": 3,
    "EST": -5, "EDT": -4, "CST": -6, "CDT": -5, "MST": -7, "MDT": -6, "PST": -8, "PDT": -7,
    "AEST": 10, "AEDT": 11, "NZST": 12, "NZDT": 13,
}  # fmt: skip
Zone = timedelta | str | None  # a name, if its offset is not known


def is_date(cell: str) -> bool:
    return bool(_DATE.match(plain(_WEEKDAY_FIRST.sub("", cell))))


def is_serial(cell: str) -> bool:
    """Whether it could be a spreadsheet's number for a day between 1982 and 2064."""
    return bool(_SERIAL.fullmatch(cell))


def serial_text(cell: str) -> str:
    """The date that a day number stands for, to the minute."""
    minutes = round((Fraction(cell.replace(",", ".")) - SERIAL_OF_EPOCH) * DAY)
    return (EPOCH + timedelta(minutes=minutes)).isoformat(" ", "minutes").removesuffix(" 00:00")


def date_order(cells: Iterable[str]) -> tuple[str | None, str | None]:
    """'dmy' or 'mdy' if some date shows it; otherwise None, and a date that could be read either way."""
    doubtful = None
    for cell in cells:
        if match := _NUMERIC_DATE.match(_WEEKDAY_FIRST.sub("", cell)):
            first, second = int(match[1]), int(match[3])
            if first > 12 or match[2] == ".":
                return "dmy", None
            if second > 12:
                return "mdy", None
            doubtful = doubtful or (cell if first != second else None)
    return None, doubtful


class MomentReader:
    """Raises ValueError with the cause."""

    def __init__(self, order: str | None, zone: str | None) -> None:
        self.order = order
        self._team_zone = None if zone is None else ZoneInfo(zone)
        self._first_zone: Zone = None
        self._stamps: dict[str, Stamp] = {}

    def stamp(self, cell: str) -> Stamp:
        if cell not in self._stamps:
            self._stamps[cell] = self._read(cell)
        return self._stamps[cell]

    def _read(self, cell: str) -> Stamp:
        text, zone, name = _without_zone(_WEEKDAY_FIRST.sub("", cell[:80]))
        text = _DOTTED_TIME.sub(lambda time: ":".join(filter(None, time.groups())), text)
        text, days_later = _END_OF_DAY.subn("00:00", text)
        try:
            moment = self._parse(text) + timedelta(days=days_later)
            zone = moment.utcoffset() if zone is None else zone
        except (ValueError, ArithmeticError):
            raise ValueError(f"'{cell[:60]}' is not a date and time") from None
        if not 1900 <= moment.year <= 2200:
            raise ValueError(f"'{cell[:60]}' is not between the years 1900 and 2200")
        if isinstance(zone, timedelta) and abs(zone) >= timedelta(days=1):
            raise ValueError(f"'{cell[:60]}' has an offset of a day or more")
        wall = moment.replace(tzinfo=None)
        if name is not None:
            zone = self._meaning_in_the_teams_zone(name, wall, zone)
        self._check_mixing(zone)
        return Stamp(in_minutes(wall - EPOCH), in_minutes(zone) if isinstance(zone, timedelta) else None)

    def _meaning_in_the_teams_zone(self, name: str, wall: datetime, usual: Zone) -> Zone:
        """A name that several countries use, such as IST or CST, means what it does where the team is."""
        if self._team_zone is None:
            return usual
        for local in (wall.replace(tzinfo=self._team_zone, fold=fold) for fold in (0, 1)):
            if local.tzname() == name:
                return local.utcoffset()
        if isinstance(usual, str):
            raise ValueError(f"'{name}' is not a known time zone. Write its offset, as in +05:30")
        return usual

    def _check_mixing(self, zone: Zone) -> None:
        first = self._first_zone = zone if self._first_zone is None else self._first_zone
        if zone is not None and zone != first and (isinstance(zone, str) or isinstance(first, str)):
            name = zone if isinstance(zone, str) else first
            raise ValueError(
                f"the table mixes time zones, and '{name}' is not a known one. Write its offset, as in +05:30"
            )

    def _parse(self, text: str) -> datetime:
        try:
            return datetime.fromisoformat(text)
        except ValueError:
            from dateutil import parser  # slow to import

        match = _NUMERIC_DATE.match(text)
        if match and int(match[3 if self.order == "dmy" else 1]) > 12:
            raise ValueError  # dateutil would quietly swap day and month
        return parser.parse(text, dayfirst=bool(match) and self.order == "dmy", default=EPOCH, tzinfos=_offset)


def _offset(name: str | None, seconds: int | None) -> int | None:
    """For a zone in the middle of a date. Left to itself, dateutil goes by the computer's own zone."""
    if seconds is None and name is not None and name not in ZONES:
        raise ValueError
    return ZONES[name] * 3600 if seconds is None and name else seconds


def _without_zone(text: str) -> tuple[str, Zone, str | None]:
    """Also the zone's name, if it has one. dateutil would read GMT+1 as an hour behind, and drop unknown names."""
    match = _ZONE.search(text)
    if not match or not re.search(r"\d[:.]\d\d|\d ?[AaPp][Mm]", text[: match.start()]):
        return text, None, None
    sign, hours, minutes, name = match.groups()
    if name:
        return text[: match.start()], timedelta(hours=ZONES[name]) if name in ZONES else name, name
    return text[: match.start()], timedelta(hours=int(sign + hours), minutes=int(sign + (minutes or "0"))), None
