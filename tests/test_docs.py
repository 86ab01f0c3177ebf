"""The manual's examples run, and what it points to exists."""

import re

import pytest

import mms
from mms.resources import DASHBOARD

PAGES = [DASHBOARD / "README.md", *sorted((DASHBOARD / "docs").glob("*.md"))]


def test_the_python_examples_run(monkeypatch, capsys):
    monkeypatch.chdir(DASHBOARD)
    for page in PAGES:
        exec("\n".join(re.findall(r"(?s)```python\n(.*?)```", page.read_text(encoding="utf-8"))), {})
    assert "Lena" in capsys.readouterr().out


@pytest.mark.filterwarnings("error::mms.InputWarning")
def test_the_example_plans_are_read_without_a_notice_and_can_be_shared_out(tmp_path):
    examples = re.findall(r"(?s)```toml\n(.*?)```", (DASHBOARD / "docs" / "plans.md").read_text(encoding="utf-8"))
    assert len(examples) == 2
    for example in examples:
        (tmp_path / "plan.toml").write_text(example, encoding="utf-8")
        assert mms.solve(mms.read(tmp_path / "plan.toml"), time_limit=1).owners is not None


def test_links_lead_somewhere():
    for page in PAGES:
        for file, anchor in re.findall(r"\]\(([\w./-]+)(?:#([\w-]+))?\)", page.read_text(encoding="utf-8")):
            assert (page.parent / file).exists(), file
            if anchor:
                headings = re.findall(r"(?m)^#+ (.*)", (page.parent / file).read_text(encoding="utf-8"))
                assert anchor in [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]


def test_the_tests_named_for_the_paper_exist():
    sources = "".join(path.read_text(encoding="utf-8") for path in (DASHBOARD / "tests").rglob("test_*.py"))
    named = re.findall(r"::(test_\w+)", (DASHBOARD / "docs" / "paper.md").read_text(encoding="utf-8"))
    assert named
    assert [name for name in named if f"def {name}(" not in sources] == []


def test_the_labels_that_the_guides_quote_exist():
    sources = "".join(
        path.read_text(encoding="utf-8") for part in ("mms", "pages") for path in (DASHBOARD / part).rglob("*.py")
    )
    guides = [
        page.read_text(encoding="utf-8")
        for page in PAGES
        if page.stem in ("guide", "by-hand", "saving", "links", "rosters", "plans", "money")
    ]
    quoted = re.findall(
        r"""(?:under|[Pp]ress|On|on|with) (?:\*\*?|")([A-Z][^*"]+)""", " ".join(" ".join(guides).split())
    )
    assert len(quoted) > 10
    assert [label for label in quoted if label not in sources] == []
