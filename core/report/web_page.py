"""A report as one self-contained HTML file."""

import re
from base64 import b64encode
from collections.abc import Iterable, Iterator
from html import escape

from crabwise.core.common.steps import Steps, map_steps, rescale_progress
from crabwise.core.common.text import printable
from crabwise.core.report.content import (
    Contents,
    Document,
    Heading,
    Paragraph,
    ReportFigure,
    ReportTable,
    RichText,
    Span,
    heading_anchor,
    plain_text,
)
from crabwise.core.report.pagination import Layout, lay_out
from crabwise.core.report.table_layout import TablePart
from crabwise.core.report.typography import AMBER, BLUE, INK, MARGIN_MM, MUTED

_STYLE = f"""
body {{ font-size: 10.5pt; line-height: 1.45; color: {INK}; background: #fff; max-width: 175mm;
  margin: 2.5em auto; padding: 0 1em; overflow-wrap: break-word }}
p {{ margin: 0 0 .6em }}
a {{ color: {BLUE}; text-decoration: none }}
h1, h2, h3 {{ color: {BLUE}; line-height: 1.2; break-after: avoid }}
h1 {{ margin: 0 0 .3em }}
h2 {{ font-size: 14.5pt; margin: 1.3em 0 .4em }}
h3 {{ font-size: 11.5pt; margin: 1.2em 0 .4em }}
.new-page {{ break-before: page }}
.authors {{ font-size: 12pt; margin: 0 }}
.byline {{ margin: 0 }}
.byline, .note, .missing {{ color: {MUTED} }}
.caveat, .missing {{ border-left: 2px solid {AMBER}; padding-left: 8px }}
.missing {{ border-color: {MUTED} }}
.note, .reference, .caption, figcaption {{ font-size: 9.5pt }}
.item {{ display: list-item; margin: 3px 0 3px 1.5em }}
.reference {{ padding-left: 2em; text-indent: -2em; margin-bottom: .3em }}
nav p {{ margin: .2em 0 }}
nav .level-2 {{ margin: 0 0 0 1.5em }}
figure {{ margin: 1.2em 0; break-inside: avoid }}
img {{ display: block; max-width: 100%; margin: 0 auto .4em }}
.caption {{ margin: 1.2em 0 .4em; break-after: avoid }}
.table {{ overflow-x: auto; margin-bottom: .5em }}
table {{ border-collapse: collapse; table-layout: fixed; font-size: 8.5pt; line-height: 1.3;
  border-bottom: 1px solid }}
tr {{ break-inside: avoid }}
th {{ border: solid; border-width: 1px 0; vertical-align: bottom }}
td {{ vertical-align: top }}
th, td {{ padding: 2px 4px; text-align: left }}
.number {{ text-align: right; font-variant-numeric: tabular-nums }}
.number + :not(.number) {{ padding-left: 11px }}
"""
# The page's text is this much wider than paper's, in step with its larger type.
_SCALE = 175 / 160


def write(document: Document) -> Steps[bytes]:
    layout = yield from rescale_progress(lay_out(document), 0, 0.5)
    family = re.sub(r"[^\w .-]", "", document.font)
    fonts = f'"{family}", ' * bool(family) + "Arial, Helvetica, sans-serif"
    head = [
        '<!DOCTYPE html>\n<html lang="en-GB"><head><meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f'<meta name="author" content="{escape(printable(document.authors))}">',
        f"<title>{escape(printable(document.title))}</title>",
        f"<style>{_STYLE}body {{ font-family: {fonts} }}",
        f"@page {{ size: {document.paper}; margin: {MARGIN_MM}mm 15mm }}</style></head><body>",
    ]
    rendering = map_steps(lambda at: "\n".join(_render_block(layout, at)), sorted(layout.places))
    body = yield from rescale_progress(rendering, 0.5, 1)
    return "\n".join([*head, *body, "</body></html>\n"]).encode()


def _render_span(span: Span) -> str:
    html = escape(span.text).replace("\n", " <br>")
    html = f"<i>{html}</i>" if span.is_italic else html
    html = f"<strong>{html}</strong>" if span.is_bold else html
    return f'<a href="#{span.target}">{html}</a>' if span.target else html


def _render(text: RichText) -> str:
    return "".join(map(_render_span, text))


def _render_block(layout: Layout, index: int) -> Iterator[str]:
    match layout.document.blocks[index]:
        case Heading(text, level, starts_page):
            attributes = f'id="{heading_anchor(index)}"' + ' class="new-page"' * starts_page
            yield f"<h{level + 1} {attributes}>{_render(text)}</h{level + 1}>"
        case Paragraph(text, "title"):
            yield f"<h1>{_render(text)}</h1>"
        case Paragraph(text, style):
            yield f'<p class="{style}">{_render(text)}</p>'
        case ReportFigure(label, picture, caption):
            width = _SCALE * picture.width_mm
            yield (
                f'<figure id="{label.anchor}"><img style="width: {width:.0f}mm" '
                f'alt="{escape(plain_text(caption))}" '
                f'src="data:image/png;base64,{b64encode(picture.png).decode()}">'
                f"<figcaption><strong>{label.text}.</strong> {_render(caption)}</figcaption>"
                "</figure>"
            )
        case ReportTable():
            for part in layout.table_parts[index]:
                yield from _render_table(part)
        case Contents():
            yield "<nav><h2>Contents</h2>"
            for at, heading in layout.document.headings.items():
                link = f'<a href="#{heading_anchor(at)}">{_render(heading.text)}</a>'
                yield f'<p class="level-{heading.level}">{link}</p>'
            yield "</nav>"


def _render_table(part: TablePart) -> Iterator[str]:
    label = part.label
    anchor, more = ("", " (continued)") if part.is_continued else (f' id="{label.anchor}"', "")
    caption = f"<strong>{label.text}{more}.</strong> {_render(part.caption)}"
    yield f'<p class="caption"{anchor}>{caption}</p>'
    yield f'<div class="table"><table style="width: {_SCALE * sum(part.widths):.0f}pt"><colgroup>'
    yield "".join(f'<col style="width: {w / sum(part.widths):.1%}">' for w in part.widths)
    yield f"</colgroup><thead>{_render_row('th', part.headers, part.numeric)}</thead><tbody>"
    yield from (_render_row("td", row, part.numeric) for row in part.rows)
    yield "</tbody></table></div>"
    if part.note:
        yield f'<p class="note">{_render(part.note)}</p>'


def _render_row(tag: str, texts: Iterable[RichText], numeric: list[bool]) -> str:
    opening = {True: f'<{tag} class="number">', False: f"<{tag}>"}
    cells = (f"{opening[n]}{_render(t)}</{tag}>" for t, n in zip(texts, numeric, strict=True))
    return f"<tr>{''.join(cells)}</tr>"
