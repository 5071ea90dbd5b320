import base64
from dataclasses import replace
from html.parser import HTMLParser

import pytest
from PySide6.QtGui import QImage

from vngui.exports.html_report import write_html_report
from vngui.state import Source, State

MARKUP = '<script>alert("x")</script>&amp;'


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.texts = [], []
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.texts.append(data)


@pytest.fixture
def report(document, settle, tmp_path):
    def write(result, **changes):
        state = State(Source(result.g1, MARKUP), Source(result.g2, "second"), result.settings)
        document.reset(replace(state, **changes), result)
        write_html_report(tmp_path / "report.html", document)
        settle(document)
        return Page(tmp_path / "report.html")

    return write


def test_the_report_is_complete_and_needs_no_other_file(report, result_of, small_pair):
    result = result_of(refine=True)
    page = report(result, queries=("a07",), truth=small_pair[2])
    assert any(result.verdict.summary in text for text in page.texts)
    assert any("80 vertices" in text for text in page.texts) and "Random seed" in page.texts
    listed = [text for text in page.texts if text in result.g2.index]
    nominees = [each.candidate for each in result.nominations(["a07"]) if each.confidence >= 0.01]
    assert listed == [*nominees, *result.contamination]
    links = [
        value for _, attributes in page.tags for name, value in attributes.items() if name in ("src", "href")
    ]
    assert all(link.startswith(("#", "data:image/png")) for link in links)
    images = [QImage.fromData(base64.b64decode(link.split(",")[1])) for link in links if link[0] != "#"]
    assert images and len(images) == [tag for tag, _ in page.tags].count("figure")
    for image in images:
        colours = {
            image.pixel(x, y) for x in range(0, image.width(), 16) for y in range(0, image.height(), 16)
        }
        assert len(colours) > 10


@pytest.mark.parametrize("used", [True, False])
def test_the_embeddings_figures_and_settings_appear_only_if_it_played_a_part(report, result_of, used):
    result = result_of(refine=True)
    page = report(replace(result, refinement=replace(result.refinement, used_trim=used)))
    assert ("What was trimmed from G2" in page.texts) == ("Elbow" in page.texts) == used


def test_names_stay_text_and_a_stale_run_says_so(report, result_of):
    result = result_of()
    g2 = replace(result.g2, names=tuple(MARKUP + name for name in result.g2.names))
    g2 = g2.with_attributes({"<img src=x>": dict.fromkeys(g2.names, "<i>")})
    page = report(replace(result, g2=g2), settings=replace(result.settings, random_seed=3))
    assert not {"script", "i"} & {tag for tag, _ in page.tags}
    assert {MARKUP, MARKUP + result.contamination[0], "<img src=x>", "<i>"} <= set(page.texts)
    assert "Out of date" in page.texts and "Not checked" in page.texts


def test_a_cancelled_report_leaves_no_file(document, result_of, settle, tmp_path):
    result = result_of()
    document.reset(State(Source(result.g1, "a"), Source(result.g2, "b"), result.settings), result)
    write_html_report(tmp_path / "report.html", document)
    document.jobs.cancel()
    settle(document)
    assert not list(tmp_path.glob("report*"))
