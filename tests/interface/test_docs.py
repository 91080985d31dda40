"""The examples in the docstrings and the manual run, and print what they show."""

import doctest

import pytest

import timegrain as tg
from sources import ROOT

SOURCES = [*ROOT.glob("python/**/*.py"), *ROOT.glob("docs/*.md"), ROOT / "README.md"]


@pytest.mark.parametrize(
    "path", [p for p in SOURCES if ">>>" in p.read_text("utf-8")], ids=lambda path: path.name
)
def test_examples(path, monkeypatch):
    monkeypatch.chdir(ROOT)
    text = path.read_text("utf-8").replace("```", "\n").replace('"""', "\n")
    examples = doctest.DocTestParser().get_doctest(text, {"tg": tg}, path.name, str(path), 0)
    assert doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(examples).failed == 0
