"""Names as file names that every system takes, in any script."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator

MOST_BYTES = 200  # file systems allow 255, with the ending
_WINDOWS_DEVICE = re.compile(r"con|prn|aux|nul|(com|lpt)\d", re.IGNORECASE)


def file_stem(name: str, fallback: str) -> str:
    """Letters, digits and symbols stay, and so do marks, which are the vowels of many scripts."""

    def stays(character: str) -> bool:
        category = unicodedata.category(character)
        return category[0] in "LMN" or category == "So" or character == "_"

    words = "".join(character if stays(character) else " " for character in unicodedata.normalize("NFC", name)).split()
    stem = "-".join(words).encode()[:MOST_BYTES].decode(errors="ignore") or fallback
    return f"{stem}_" if _WINDOWS_DEVICE.fullmatch(stem) else stem


def distinct_stems(names: Iterable[str], fallback: str) -> Iterator[str]:
    """Also where the file system ignores case."""
    taken: Counter[str] = Counter()
    for stem in (file_stem(name, fallback) for name in names):
        taken[stem.casefold()] += 1
        count = taken[stem.casefold()]
        yield stem if count == 1 else f"{stem} ({count})"
