"""The HTML report, from the command and in a notebook."""

import base64
from html.parser import HTMLParser
from xml.etree import ElementTree

import timegrain as tg
from command_line import NILE
from sources import example


class Page(HTMLParser):
    """The tags, the texts and the addresses in an HTML page."""

    def __init__(self, text):
        super().__init__()
        self.tags = set()
        self.texts = []
        self.sources = []
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.sources += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, data):
        self.texts.append(data)


def test_the_page_is_self_contained_and_names_stay_text(cli, tmp_path):
    name = "<script>$\\frac$ & co"
    assert cli.run(NILE.replace("flow", name), "--html", tmp_path / "page.html").status == 0
    from_command = (tmp_path / "page.html").read_text()
    from_library = tg.analyze(example("nile").rename(name))._repr_html_()
    for text in (from_command, from_library):
        page = Page(text)
        assert name in page.texts
        assert "script" not in page.tags
        assert len(page.sources) == 3
        assert text.index("The level changed at 1899") < text.index("<img")
        picture = base64.b64decode(page.sources[0].removeprefix("data:image/svg+xml;base64,"))
        assert name in ElementTree.fromstring(picture).itertext()
    with_tags_in_labels = example("nile").rename(index="<b>{}".format)
    assert "&lt;b&gt;" in tg.level_shift(with_tags_in_labels)._repr_html_()
