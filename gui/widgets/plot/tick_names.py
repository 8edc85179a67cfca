"""Fitting the names of categories along an axis: wrapped, turned upright, or only some of them."""

from typing import NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtGui import QFontMetrics, QGuiApplication

from crabwise.core.analysis.figure import Axis
from crabwise.core.analysis.rendering import choose_category_ticks, unwrap_label

# Names as narrow as this are numbers or codes, of which every second or fifth will do.
_CODE_WIDTH, _GAP = 36, 6
# No name gets more room than this away from the axis. The read-out has the whole of it.
_LONGEST, _MOST_LINES = 170, 5


class TickNames(NamedTuple):
    # By each category's place.
    texts: dict[int, str]
    step: int
    height: int
    is_upright: bool


def lay_out_names(axis: Axis, spacing: float, is_along_bottom: bool) -> TickNames:
    """`spacing` is the distance between neighbouring categories, in pixels."""
    metrics, names = QFontMetrics(QGuiApplication.font()), axis.categories
    sample, line = names[:: len(names) // 50 + 1], metrics.height()
    words = (word for name in sample for word in name[:200].split())
    widest = max(map(metrics.horizontalAdvance, words), default=0) + _GAP
    is_upright = is_along_bottom and spacing < widest > _CODE_WIDTH + _GAP
    is_across = is_upright or not is_along_bottom
    ticks = choose_category_ticks(axis, int(len(names) * spacing / (line if is_across else widest)))
    step = ticks[1][0] if len(ticks) > 1 else 1
    if is_across:
        most_lines, width = max(int(spacing * step // line), 1), _LONGEST
    else:
        most_lines, width = _MOST_LINES, int(spacing * step) - _GAP + 1
    texts = {at: _wrap(name[:200], width, most_lines, metrics) for at, name in ticks}
    sizes = [metrics.size(0, text) for text in texts.values()]
    height = max((each.width() if is_upright else each.height() for each in sizes), default=line)
    return TickNames(texts, step, height, is_upright)


def _wrap(name: str, width: int, most_lines: int, metrics: QFontMetrics) -> str:
    lines: list[str] = []
    for part in (unwrap_label(name) if name.count("\n") >= most_lines else name).split("\n"):
        lines.append("")
        for word in part.split():
            if lines[-1] and metrics.horizontalAdvance(f"{lines[-1]} {word}") > width:
                lines.append("")
            lines[-1] = f"{lines[-1]} {word}".strip()
    lines[most_lines - 1 :] = [" ".join(lines[most_lines - 1 :])] * (len(lines) >= most_lines)
    return "\n".join(metrics.elidedText(each, Qt.TextElideMode.ElideRight, width) for each in lines)
