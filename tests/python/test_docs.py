import doctest
import re

import pytest
from support import ROOT

PAGES = [*ROOT.glob("*.md"), ROOT / "bench/README.md", *sorted(ROOT.glob("docs/**/*.md"))]


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
    return [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


@pytest.mark.parametrize("page", [page for page in PAGES if "```pycon" in page.read_text()], ids=lambda page: page.name)
def test_the_examples_give_what_they_show(page, monkeypatch):
    monkeypatch.chdir(ROOT)
    # A blank line ends an example's output before the fence.
    text = page.read_text().replace("\n```", "\n\n```")
    outcome = doctest.DocTestRunner().run(doctest.DocTestParser().get_doctest(text, {}, page.name, page.name, 0))
    assert outcome.attempted > 0 and outcome.failed == 0


def test_every_link_leads_somewhere_and_the_readme_has_one_to_every_page():
    targets = {}
    for page in PAGES:
        for path, anchor in re.findall(r"\]\((?!http)([^)#\s]*)#?([^)\s]*)\)", page.read_text()):
            target = (page.parent / path).resolve() if path else page
            assert target.exists() and (not anchor or anchor in anchors(target)), f"{page}: {path}#{anchor}"
            targets.setdefault(page, set()).add(target)
    assert set(ROOT.glob("docs/**/*.md")) <= targets[ROOT / "README.md"]
