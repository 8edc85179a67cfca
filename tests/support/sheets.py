"""Hypothesis strategies for arbitrary sheets, and helpers that build sheets and projects."""

from hypothesis import strategies as st
from msgspec.structs import replace

from crabwise.core.common.records import new_id
from crabwise.core.methods.registry import method_named
from crabwise.core.project.analyses import new_analysis
from crabwise.core.project.bindings import bind_by_headers
from crabwise.core.project.edits import apply
from crabwise.core.project.model import Project
from crabwise.core.sheets.cells import Cells
from crabwise.core.sheets.checks import BoundSheet
from crabwise.core.sheets.sheet import Column, Heading, ParseOptions, RowIds, Sheet

AWKWARD_TEXTS = [
    "",
    " ",
    "007",
    "=1+1",
    "'=1",
    "-",
    "-5",
    "+x",
    "1,234",
    "1.5",
    "NA",
    '"',
    "a\tb",
    "a\nb",
    "\r",
    "\ufeff",
    "\0",
]
texts = st.one_of(st.sampled_from(AWKWARD_TEXTS), st.integers(0, 99).map(str), st.text(max_size=6))


@st.composite
def sheets(draw, least_rows=0):
    length = draw(st.integers(least_rows, 6))
    extras = draw(st.lists(texts.filter(str.strip), max_size=2, unique=True))
    cells = st.lists(texts, min_size=length, max_size=length)
    sheet = build_sheet(
        draw(texts), {h: draw(cells) for h in ("marked", "caught", "recaptured", *extras)}
    )
    ids = draw(st.lists(st.integers(1, 30), min_size=length, max_size=length, unique=True))
    some = st.sets(st.sampled_from(ids)) if ids else st.just(set())
    readings = st.builds(
        ParseOptions, st.sampled_from([".", ",", ""]), st.sampled_from(["dmy", ""])
    )
    return replace(
        sheet,
        rows=RowIds(ids),
        columns=tuple(
            replace(c, heading=replace(c.heading, parse_options=draw(readings)))
            for c in sheet.columns
        ),
        excluded=frozenset(draw(some)),
        notes={row: draw(texts) for row in sorted(draw(some))},
    )


def build_project(sheet, method="petersen"):
    spec = method_named(method).sheets[0]
    binding = bind_by_headers(sheet, spec)
    bound = BoundSheet(sheet, spec.layout(binding.layout), binding.roles)
    edit = new_analysis(Project(), method_named(method), ParseOptions(), {spec.name: bound})[1]
    return apply(Project(), edit)[0]


def list_rows(sheet):
    return [
        list(row) for row in zip(*(column.cells.texts() for column in sheet.columns), strict=True)
    ]


def build_sheet(name, columns):
    """A new sheet from texts by header."""
    made = tuple(Column(Heading(new_id(), h), Cells.of(texts)) for h, texts in columns.items())
    return Sheet(new_id(), name, RowIds.fresh(len(made[0].cells) if made else 0), made)
