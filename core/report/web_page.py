"""A report as one self-contained HTML file."""

from base64 import b64encode
from collections.abc import Iterable, Iterator
from html import escape

from crabwise.core.common.italics import runs_to_html, split_italics
from crabwise.core.common.steps import Steps, map_steps
from crabwise.core.report.content import (
    Block,
    Paragraph,
    Report,
    ReportFigure,
    ReportTable,
    SectionHeading,
)
from crabwise.core.report.table_layout import split_table

_STYLE = """
body { font: 11pt/1.45 Calibri, Carlito, system-ui, sans-serif; color: #1d252c; background: #fff;
  max-width: 180mm; margin: 2em auto; padding: 0 1em }
h1, h2, h3 { color: #004488; line-height: 1.2; break-after: avoid }
h2 { margin-top: 2em }
.answer { font-weight: 600 }
.note, figcaption { font-size: 9.5pt }
.note { color: #555f68 }
.warning { background: #fff4d6; border-left: 3px solid #b07d00; margin: 3px 0; padding: 3px 10px }
.item { display: list-item; margin: 3px 0 3px 1.5em }
.reference { padding-left: 2em; text-indent: -2em }
figure { margin: 1.5em 0; break-inside: avoid }
img { display: block; max-width: 100%; margin: auto }
table { border-collapse: collapse; font-size: 9pt; border-bottom: 1px solid; margin-bottom: 1em }
.caption { font-size: 9.5pt; margin-bottom: 4px; break-after: avoid }
th { border: solid; border-width: 1px 0; vertical-align: bottom }
th, td { padding: 2px 8px; text-align: left }
.number { text-align: right; font-variant-numeric: tabular-nums }
td.number { white-space: nowrap }
"""


def write(report: Report) -> Steps[bytes]:
    title = escape(report.title)
    parts = [
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>{title}</title><style>{_STYLE}</style></head><body>",
        f'<h1>{title}</h1><p class="note">{escape(report.byline)}</p>',
    ]
    headings = [
        (number, escape(chapter.title)) for number, chapter in enumerate(report.chapters, 1)
    ]
    if len(headings) > 1:
        links = "".join(
            f'<li><a href="#part-{number}">{text}</a></li>' for number, text in headings
        )
        parts.append(f"<nav><ol>{links}</ol></nav>")
    for (number, text), chapter in zip(headings, report.chapters, strict=True):
        if report.needs_heading(chapter):
            parts.append(f'<h2 id="part-{number}">{text}</h2>')
        parts += yield from map_steps(lambda b: "\n".join(_render_block(b, report)), chapter.blocks)
    return "\n".join([*parts, "</body></html>\n"]).encode(errors="replace")


def _render_row(tag: str, texts: Iterable[str], numeric: list[bool]) -> str:
    """`texts` are HTML."""
    opening = {True: f'<{tag} class="number">', False: f"<{tag}>"}
    cells = (f"{opening[n]}{text}</{tag}>" for text, n in zip(texts, numeric, strict=True))
    return f"<tr>{''.join(cells)}</tr>"


def _render_block(block: Block, report: Report) -> Iterator[str]:
    def render(text: str) -> str:
        return runs_to_html(split_italics(text, report.latin_names))

    def render_caption(text: str) -> str:
        number, _, rest = text.partition(". ")
        return f"<strong>{escape(number)}.</strong> {render(rest)}"

    match block:
        case SectionHeading():
            yield f"<h3>{escape(block.text)}</h3>"
        case Paragraph():
            text = runs_to_html(block.split_italics(report.latin_names))
            yield f'<p class="{block.style}">{text}</p>'
        case ReportFigure():
            yield (
                f'<figure><img style="width: {block.width_mm:.0f}mm" alt="{escape(block.caption)}" '
                f'src="data:image/png;base64,{b64encode(block.png).decode()}">'
                f"<figcaption>{render_caption(block.caption)}</figcaption></figure>"
            )
        case ReportTable():
            for part in split_table(block, report.decimal):
                yield f'<p class="caption">{render_caption(part.caption)}</p>'
                header = _render_row("th", map(render, part.headers), part.numeric)
                yield f"<table><thead>{header}</thead><tbody>"
                yield from (_render_row("td", map(render, row), part.numeric) for row in part.rows)
                yield "</tbody></table>"
                if part.note:
                    yield f'<p class="note">{render(part.note)}</p>'
