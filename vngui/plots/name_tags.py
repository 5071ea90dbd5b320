"""Puts vertices' names beside their points, clear of each other and inside the plot."""

from __future__ import annotations

from collections.abc import Sequence

from PySide6.QtCore import QPointF, QRectF

from vngui.plots.plot import Label, Plot

MARK = 8  # pixels around a named point that its ring or star takes
_SIDES = ((1, 0), (-1, 0), (0, -1), (0, 1))


def place_tags(plot: Plot, tags: Sequence[Label]) -> None:
    """Earlier tags choose first. One that is not prominent is hidden when it finds no free place."""
    room, ((left, right), (bottom, top)) = plot.view.rect(), plot.view.viewRange()
    spots = [
        QPointF(
            (tag.x() - left) / (right - left) * room.width(), (top - tag.y()) / (top - bottom) * room.height()
        )
        for tag in tags
    ]
    taken = [QRectF(spot.x() - MARK, spot.y() - MARK, 2 * MARK, 2 * MARK) for spot in spots]
    for tag, spot in zip(tags, spots, strict=True):
        gaps = (MARK + 1, 2 * MARK + 1, 3 * MARK + 2) if tag.prominent else (MARK + 1,)
        boxes = [_beside(tag.boundingRect(), spot, side, gap, room) for gap in gaps for side in _SIDES]
        clashes = [_clash(box, room, taken) for box in boxes]
        best = boxes[clashes.index(min(clashes))]
        tag.set_box(best.translated(-spot))
        tag.setVisible(room.contains(spot) and (tag.prominent or min(clashes) == 0))
        if tag.isVisible():
            taken.append(best)


def _beside(box: QRectF, spot: QPointF, side: tuple[int, int], gap: float, room: QRectF) -> QRectF:
    moved = QRectF(box)
    moved.moveCenter(spot + QPointF(side[0] * (box.width() / 2 + gap), side[1] * (box.height() / 2 + gap)))
    if side[0] == 0:  # Above or below its point, a tag can slide along to stay in the room.
        moved.moveLeft(max(min(moved.left(), room.right() - box.width() - 1), 1))
    return moved


def _clash(box: QRectF, room: QRectF, taken: Sequence[QRectF]) -> int:
    """The square pixels of `box` that lie outside the room or on something else."""
    return round(_area(box) - _area(box & room) + sum(_area(box & other) for other in taken))


def _area(box: QRectF) -> float:
    return box.width() * box.height()
