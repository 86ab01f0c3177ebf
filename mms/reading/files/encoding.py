"""Bytes to text. A file that does not mark its encoding is never read without saying which one was used."""

import codecs
import re

from mms.model.errors import Fault, InputError, Remedy

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
CODE_PAGES = (
    "cp1252",
    "cp1250",
    "cp1251",
    "cp1253",
    "cp1254",
    "cp1255",
    "cp1256",
    "cp932",
    "gbk",
    "cp949",
    "cp950",
    "mac_roman",
)
SAMPLE = 200_000
SURE_OF_LANGUAGE = 0.3
_FOREIGN_CELL = re.compile(rb"[^,;\t\r\n\"]{0,40}[\x80-\xff][^,;\t\r\n\"]{0,200}")


def decode(data: bytes, encoding: str | None, notices: list[str]) -> str:
    encoding = encoding or next((name for mark, name in _MARKS if data.startswith(mark)), None) or _unmarked_utf16(data)
    if encoding is None:
        try:
            return data.decode("utf-8")
        except UnicodeDecodeError as error:
            encoding = _code_page(data, error.start, notices)
    try:
        return data.decode(encoding).removeprefix("\ufeff")
    except UnicodeDecodeError as error:
        raise InputError(
            [Fault(f"the text is not valid {encoding}. Choose another encoding", _line(data, error.start))]
        ) from None
    except (LookupError, ValueError):
        raise InputError(f"There is no text encoding called '{encoding}'.") from None


def _line(data: bytes, position: int) -> int:
    return max(data.count(b"\n", 0, position), data.count(b"\r", 0, position)) + 1


def _unmarked_utf16(data: bytes) -> str | None:
    head = data[:400]
    for name, high_bytes in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
        if high_bytes.count(0) > 0.6 * len(high_bytes) > 0:
            return name
    return None


def _code_page(data: bytes, position: int, notices: list[str]) -> str:
    sample = data[max(0, position - SAMPLE) : position + SAMPLE]
    if len(re.findall(rb"[\x00-\x08\x0e-\x19]", sample)) > 0.01 * len(sample) + 2:
        raise InputError("This is not a text table or a workbook. Save it as CSV or .xlsx.")
    cells = list(dict.fromkeys(_FOREIGN_CELL.findall(sample)))
    previews = {}
    for candidate in CODE_PAGES:
        try:
            previews[candidate] = b"\n".join(cells[:50]).decode(candidate).partition("\n")[0]
        except UnicodeDecodeError:
            continue
    as_utf8 = sample.decode("utf-8", "replace")
    if sum(letter > "\x7f" for letter in as_utf8) >= 2 * as_utf8.count("\ufffd") + 1 and re.search(
        r"[\xc0-\u024f]", as_utf8
    ):
        raise InputError(
            [
                Fault(
                    "the file is UTF-8, but this row has a byte from another encoding. Retype it", _line(data, position)
                )
            ]
        )
    page = _likely_page(cells, previews)
    if page is None:
        remedies = tuple(Remedy(f"Read as {page}: {text[:30]}", {"encoding": page}) for page, text in previews.items())
        raise InputError(
            [
                Fault(
                    "the file is not UTF-8 and does not say its encoding. Choose one",
                    _line(data, position),
                    None,
                    remedies,
                )
            ]
        )
    notices.append(
        f"The file is not UTF-8. It was read as {page}, which gives '{previews[page]}'. If that looks "
        "wrong, choose the encoding."
    )
    return page


def _likely_page(cells: list[bytes], previews: dict[str, str]) -> str | None:
    text = b" ".join(cells)
    # Western text has single accents and signs among plain letters; other scripts come in runs.
    if "cp1252" in previews and not re.search(
        rb"[\x80-\xff]{3}|[\x80-\xff]{2}[^ ][\x80-\xff]", text.replace(b"\xa0", b" ")
    ):
        return "cp1252"
    from charset_normalizer import from_bytes

    best = from_bytes(text, cp_isolation=list(previews)).best() if previews else None
    return best.encoding if best and best.encoding in previews and best.coherence >= SURE_OF_LANGUAGE else None
