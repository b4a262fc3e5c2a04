import doctest

import pytest
from support import ROOT


@pytest.mark.parametrize("page", ["README.md", "docs/python.md", "docs/answers.md"])
def test_the_examples_give_what_they_show(page, monkeypatch):
    monkeypatch.chdir(ROOT)
    # A blank line ends an example's output before the fence.
    text = (ROOT / page).read_text().replace("\n```", "\n\n```")
    outcome = doctest.DocTestRunner().run(doctest.DocTestParser().get_doctest(text, {}, page, page, 0))
    assert outcome.attempted > 0 and outcome.failed == 0
