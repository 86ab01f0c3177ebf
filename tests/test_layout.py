"""Imports go one way, and no folder grows past what a newcomer can take in."""

import ast
from collections import Counter
from graphlib import TopologicalSorter

from mms.resources import DASHBOARD

# Each part may import only from those before it.
ORDER = """
    resources model rosters plans reading
    solvers.core solvers.kernels solvers.engines solvers.bounds solvers.finders solvers.lines solvers.exact
    solvers.paper solvers.auto solvers.even solvers.soft solvers.runs settling
    api paper words comparing explaining by_hand analysis charts output publishing store sharing web ui cli __main__
""".split()  # noqa: SIM905
ONLY_IN = {
    "ortools": "solvers.engines",
    "highspy": "solvers.engines",
    "pulp": "solvers.engines",
    "numba": "solvers.kernels",
    "streamlit": ("ui", "cli.app"),
}
FILES = {
    ".".join(path.relative_to(DASHBOARD).with_suffix("").parts).removesuffix(".__init__"): path
    for path in (DASHBOARD / "mms").rglob("*.py")
}


def imports(module):
    """Those inside functions too, but not those for annotations alone."""
    tree = ast.parse(FILES[module].read_text(encoding="utf-8"))
    tree.body = [
        node for node in tree.body if not (isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING")
    ]
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            names = (f"{node.module}.{alias.name}" for alias in node.names)
            yield from (name if name in FILES else node.module for name in names)


# The package's own file only names the public interface, and loads it on first use.
GRAPH = {module: set(imports(module)) - {"mms", module} for module in FILES if module not in ("mms", "mms.solvers")}


def rank(module):
    (place,) = [place for place, part in enumerate(ORDER) if f"{module}.".startswith(f"mms.{part}.")]
    return place


def test_imports_go_one_way():
    ours = [(module, used) for module, used_by_it in GRAPH.items() for used in used_by_it if used in FILES]
    assert len(ours) > 500
    assert [(module, used) for module, used in ours if rank(used) > rank(module)] == []


def test_no_files_import_each_other_in_a_circle():
    assert set(TopologicalSorter(GRAPH).static_order()) >= set(GRAPH)


def test_outside_solvers_and_frameworks_stay_in_their_folders():
    uses = [(module, used.split(".")[0]) for module, used_by_it in GRAPH.items() for used in used_by_it]
    assert {library for _, library in uses} >= set(ONLY_IN)
    assert [use for use in uses if not use[0].removeprefix("mms.").startswith(ONLY_IN.get(use[1], ""))] == []


def test_no_folder_holds_much_more_than_a_dozen_files():
    files = [path for part in ("mms", "pages", "tests") for path in (DASHBOARD / part).rglob("[!_]*.py")]
    assert {folder: count for folder, count in Counter(path.parent for path in files).items() if count > 14} == {}
