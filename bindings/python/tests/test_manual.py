"""The examples of the manual and of the docstrings print what they show."""

import doctest
import re
from pathlib import Path

import pytest

import ratrec

PROJECT = Path(__file__).parents[3]
pytestmark = pytest.mark.filterwarnings("ignore::ratrec.Remark")


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_pages(page):
    examples = "\n".join(re.findall(r"```pycon\n(.*?)```", (PROJECT / page).read_text(), re.DOTALL))
    outcome = doctest.DocTestRunner().run(doctest.DocTestParser().get_doctest(examples, {}, page, page, 0))
    assert outcome.attempted > 0 and outcome.failed == 0


@pytest.mark.parametrize("module", [ratrec, ratrec._algebra, ratrec._function, ratrec._guess])
def test_docstrings(module):
    outcome = doctest.testmod(module)
    assert outcome.attempted > 0 and outcome.failed == 0
