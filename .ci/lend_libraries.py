"""Links the libraries that a wheel declares, and no others, from this environment into another.

Usage: python lend_libraries.py WHEEL SITE_PACKAGES. It gives what installing them again would, in a moment.
"""

import sys
from collections.abc import Iterator
from importlib.metadata import Distribution, distribution, distributions
from pathlib import Path

from packaging.requirements import Requirement


def needed_by(package: Distribution, extras: set[str], seen: set[Requirement]) -> Iterator[Distribution]:
    for requirement in map(Requirement, package.requires or ()):
        marker = requirement.marker
        applies = marker is None or any(marker.evaluate({"extra": extra}) for extra in ("", *extras))
        if applies and requirement not in seen:
            seen.add(requirement)
            library = distribution(requirement.name)
            yield library
            yield from needed_by(library, requirement.extras, seen)


def lend(wheel: str, site_packages: Path) -> None:
    (project,) = distributions(path=[wheel])
    for library in needed_by(project, set(), set()):
        for name in {file.parts[0] for file in library.files or ()} - {"..", "__pycache__"}:
            if not (site_packages / name).exists():
                (site_packages / name).symlink_to(str(library.locate_file(name)))


if __name__ == "__main__":
    lend(sys.argv[1], Path(sys.argv[2]))
