"""The page and the styles of text, which Word and PDF share. Lengths are in points unless named."""

from typing import NamedTuple

from crabwise.core.project.report import Paper

MM = 72 / 25.4
PAPER_MM: dict[Paper, tuple[float, float]] = {"a4": (210, 297), "letter": (215.9, 279.4)}
TEXT_WIDTH_MM, MARGIN_MM, FOOTER_MM = 160, 21, 11
TEXT_WIDTH = TEXT_WIDTH_MM * MM
INK, MUTED, BLUE, AMBER = "#1d252c", "#555f68", "#004488", "#b07d00"
# On each side of a table's cell, and the thickness of its rules.
CELL_PADDING, RULE = 3.5, 0.5
# The bar beside a caveat, and the gap after it.
BAR, BAR_GAP = 1.5, 6
# A table with no more rows than this stays on one page. A longer one leaves no fewer on any.
UNBROKEN_ROWS, FEWEST_ROWS = 16, 3


class TextStyle(NamedTuple):
    """Between two paragraphs stands the larger of their spaces, as in Word."""

    size: float
    leading: float
    before: float = 0
    after: float = 6
    colour: str = INK
    is_bold: bool = False
    indent: float = 0
    # How far the first line starts to the left of the others.
    hanging: float = 0
    # The colour of a bar down its left side.
    bar: str = ""
    keeps_with_next: bool = False


STYLES = {
    "title": TextStyle(20, 25, 0, 6, BLUE, is_bold=True),
    "authors": TextStyle(11.5, 15, 0, 2),
    "byline": TextStyle(9.5, 13, 0, 1, MUTED),
    "heading 1": TextStyle(13.5, 17, 15, 5, BLUE, is_bold=True, keeps_with_next=True),
    "heading 2": TextStyle(11, 14, 11, 4, BLUE, is_bold=True, keeps_with_next=True),
    "contents heading": TextStyle(13.5, 17, 15, 5, BLUE, is_bold=True, keeps_with_next=True),
    "contents 1": TextStyle(10, 13, 3, 0),
    "contents 2": TextStyle(9.5, 12.5, 0, 0, indent=12),
    "body": TextStyle(10, 13.5),
    "caveat": TextStyle(9.5, 13, indent=BAR + BAR_GAP, bar=AMBER),
    "missing": TextStyle(9.5, 13, 6, 6, MUTED, indent=BAR + BAR_GAP, bar=MUTED),
    "item": TextStyle(9.5, 13, 0, 3, indent=14, hanging=14),
    "note": TextStyle(9, 12, 0, 6, MUTED),
    "reference": TextStyle(9, 12, 0, 3, indent=16, hanging=16),
    "figure": TextStyle(10, 13.5, 8, 0, keeps_with_next=True),
    "caption": TextStyle(9, 12, 4, 10),
    "table caption": TextStyle(9, 12, 12, 4, keeps_with_next=True),
    "table heading": TextStyle(8, 10, 2.5, 2.5, is_bold=True),
    "table text": TextStyle(8, 10, 1.5, 1.5),
    "table note": TextStyle(8, 10.5, 3, 10, MUTED),
    "footer": TextStyle(9, 12, 0, 0, MUTED),
}
# Between a table without a note and the text after it.
AFTER_TABLE = 10


def text_height(paper: Paper) -> float:
    return (PAPER_MM[paper][1] - 2 * MARGIN_MM) * MM
