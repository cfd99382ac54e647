import re
from pathlib import Path

import pytest

from monitor.maturity import CRITERIA, SIGNALS, YEAR_CRITERIA, Thresholds

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", target.read_text())
            assert anchor in [re.sub(r"[^\w -]", "", each).lower().replace(" ", "-") for each in headings]


def test_every_signal_and_metric_is_in_the_manual():
    manual = (ROOT / "docs" / "http.md").read_text()
    assert all(f"`{signal.metric}` | `{signal.name}` | {signal.help} |" in manual for signal in SIGNALS)
    sources = "".join(path.read_text() for path in (ROOT / "monitor").rglob("*.py"))
    names = set(re.findall(r'"(nop_[a-z_]+)"', sources))
    assert names and {name for name in names if f"`{name}" not in manual} == set()


def test_the_manual_gives_the_default_thresholds():
    manual = (ROOT / "docs" / "method.md").read_text()
    for criterion in CRITERIA:
        default = getattr(Thresholds(), criterion.name)
        assert f"| `{criterion.name}` | {default.enter:.2f} | {default.leave:.2f} |" in manual
    assert all(f"| `{each.name}` | {each.enter:g} | {each.leave:g} |" in manual for each in YEAR_CRITERIA)
