"""Makes the report in short steps: figures must be painted on the GUI thread, and the rest must not be."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QSize

from vncore.io import atomic_write
from vncore.reporting.trim_stages import trim_stages
from vncore.runtime.progress import ProgressCallback
from vngui import theme
from vngui.document import Document
from vngui.exports.html_report.contents import Contents, Picture, gather
from vngui.exports.html_report.page import render
from vngui.panels.blocks.drawing import BlocksDrawing
from vngui.panels.blocks.panel import TITLE as BLOCKS_TITLE
from vngui.panels.blocks.panel import blocks_caption
from vngui.panels.embedding.drawing import EmbeddingDrawing, ScreeDrawing, has_few_clusters
from vngui.panels.embedding.panel import STAGES, embedding_caption
from vngui.panels.nominations.dossier import Dossier
from vngui.panels.nominations.neighbourhoods import Neighbourhoods
from vngui.panels.trimming.drawing import TrimDrawing, stage_caption
from vngui.plots import hits
from vngui.plots.export import figure_image, png_bytes
from vngui.plots.figure import Drawing
from vngui.plots.scatter import VertexFigure

if TYPE_CHECKING:
    from vncore.result import Result

EVIDENCE_LINES = 24


def write_html_report(path: Path, document: Document) -> None:
    """Start writing the report of the document's result. The document hears how it ends."""
    if document.result is None:
        document.notify("There is nothing to report until you run.")
    else:
        _Writer(Path(path), document).start(document.result)


class _Writer:
    def __init__(self, path: Path, document: Document) -> None:
        self._path, self._document = path, document
        self._pictures: list[Picture] = []
        self._evidence: dict[str, bytes] = {}

    def start(self, result: Result) -> None:
        work = partial(gather, result, self._document.state, self._document.stale)
        self._step(work, lambda contents: self._next_dossier(contents, iter(contents.dossiers.values())))

    def _step(self, work: Callable[[ProgressCallback], Any], done: Callable[[Any], object]) -> None:
        self._document.jobs.start("Exporting the report", work, done, key=f"export {self._path}")

    def _next_dossier(self, contents: Contents, remaining: Iterator[Dossier]) -> None:
        if (dossier := next(remaining, None)) is None:
            self._next_figure(contents, _figures(contents))
            return
        picture = Neighbourhoods()
        picture.figure_lines = EVIDENCE_LINES
        picture.show_dossier(dossier)
        image = figure_image(picture)
        picture.deleteLater()
        self._step(
            lambda _: self._evidence.update({dossier.evidence.query: png_bytes(image)}),
            lambda _: self._next_dossier(contents, remaining),
        )

    def _next_figure(self, contents: Contents, remaining: Iterator[tuple[str, str, Drawing]]) -> None:
        if (following := next(remaining, None)) is None:
            self._step(
                partial(self._write, contents),
                lambda _: self._document.notify(f"Exported {self._path.name}."),
            )
            return
        title, caption, drawing = following
        figure = VertexFigure(theme.LIGHT)
        figure.print_size = QSize(880, 460)
        figure.set_drawing(drawing)
        image = figure_image(figure)
        figure.deleteLater()
        self._step(
            lambda _: self._pictures.append(Picture(title, caption, png_bytes(image))),
            lambda _: self._next_figure(contents, remaining),
        )

    def _write(self, contents: Contents, progress: ProgressCallback) -> None:
        page = render(contents, self._pictures, self._evidence)
        progress("Writing the report", 1)
        with atomic_write(self._path) as file:
            file.write(page.encode("utf-8", errors="replace"))


def _figures(contents: Contents) -> Iterator[tuple[str, str, Drawing]]:
    if contents.embedding_counted:
        yield from _embedding_figures(contents)
    if (scored := contents.evaluation) and scored.pairs:
        yield hits.TITLE, contents.accuracy, partial(hits.draw_hits, scored)


def _embedding_figures(contents: Contents) -> Iterator[tuple[str, str, Drawing]]:
    result, run = contents.result, contents.result.spectral
    outcome = trim_stages(result)[-1]
    yield "What was trimmed from G2", stage_caption(result, outcome), TrimDrawing(result, outcome)
    aligned = EmbeddingDrawing(result, outlines=has_few_clusters(result), queries=contents.state.queries)
    yield STAGES["aligned"][1], embedding_caption(result, "aligned").text, aligned
    if matching := run.matching:
        drawing = BlocksDrawing(result, matching, matching.chosen.blocks, result.settings.keep_blocks)
        yield BLOCKS_TITLE, blocks_caption(result, matching).text, drawing
    yield (
        STAGES["scree"][1],
        embedding_caption(result, "scree").meaning,
        ScreeDrawing(result),
    )
