"""The examples in the docstrings and the manual run, and print what they show."""

import doctest
import re
import shlex
import shutil

import pytest

import timegrain as tg
from sources import ROOT
from timegrain._cli import main

SOURCES = [*ROOT.glob("python/**/*.py"), *ROOT.glob("docs/*.md"), ROOT / "README.md"]
WITH_EXAMPLES = [path for path in SOURCES if ">>>" in path.read_text("utf-8")]
PAGES = [path for path in SOURCES if path.suffix == ".md"]
COMMANDS = [
    line
    for page in PAGES
    for line in re.findall(r"^timegrain (.* examples/.*)", page.read_text("utf-8"), re.M)
]


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """Work in a temporary folder that holds a copy of the examples."""
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("path", WITH_EXAMPLES, ids=lambda path: path.name)
def test_examples(path, folder):
    # A blank line in place of each fence or closing quote ends the expected output there.
    text = path.read_text("utf-8").replace("```", "\n").replace('"""', "\n")
    examples = doctest.DocTestParser().get_doctest(text, {"tg": tg}, path.name, str(path), 0)
    assert doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(examples).failed == 0


@pytest.mark.parametrize("command", COMMANDS)
def test_commands(command, folder):
    assert main(shlex.split(command, comments=True)) == 0


def heading_anchors(page):
    """The anchors that Markdown gives to the headings of a page."""
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.M)
    return [heading.lower().replace(",", "").replace(" ", "-") for heading in headings]


@pytest.mark.parametrize("page", PAGES, ids=lambda path: path.name)
def test_no_example_escapes_and_no_link_is_broken(page):
    text = page.read_text("utf-8")
    for block in re.findall(r"```python\n(.*?)```", text, re.S):
        assert block.startswith(">>>")
    for target, anchor in re.findall(r"\]\(([^)#:]+)(?:#([^)]+))?\)", text):
        assert (page.parent / target).exists()
        if anchor:
            assert anchor in heading_anchors(page.parent / target)


def test_the_reference_lists_every_public_name():
    text = (ROOT / "docs/api.md").read_text("utf-8")
    names = [*tg.__all__, *tg.montecarlo.__all__, *tg.panel.__all__]
    assert [name for name in names if not re.search(rf"[`.]{name}\b", text)] == []
