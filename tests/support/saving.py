"""A table, written as Windows, spreadsheets in several languages, R and people write it."""

import csv
import io
import zipfile
from xml.sax.saxutils import escape

import xlsxwriter


def text(table, separator=",", decimal=".", end="\n", quoting=csv.QUOTE_MINIMAL):
    out = io.StringIO()
    rows = (
        [str(c).replace(".", decimal) if isinstance(c, float) else c for c in row] for row in table
    )
    csv.writer(out, delimiter=separator, lineterminator=end, quoting=quoting).writerows(rows)
    return out.getvalue()


def aligned(table):
    widths = [max(len(str(cell)) for cell in column) + 2 for column in zip(*table, strict=True)]
    return "".join(
        "".join(str(c).rjust(w) for c, w in zip(row, widths, strict=True)) + "\n" for row in table
    )


def workbook(pages, corner=(0, 0)):
    out = io.BytesIO()
    with xlsxwriter.Workbook(out, {"default_date_format": "dd/mm/yy"}) as book:
        for name, table in pages.items():
            page = book.add_worksheet(name)
            for at, row in enumerate(table):
                page.write_row(corner[0] + at, corner[1], row)
    return out.getvalue()


def open_document(table):
    def cell(value):
        if isinstance(value, str):
            words = f"<text:p>{escape(value)}</text:p>"
            return f'<table:table-cell office:value-type="string">{words}</table:table-cell>'
        return f'<table:table-cell office:value-type="float" office:value="{value}"/>'

    rows = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in table)
    spaces = " ".join(
        f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"'
        for n in ("office", "table", "text")
    )
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f"<office:document-content {spaces}><office:body><office:spreadsheet>"
            f'<table:table table:name="Data">{rows}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        )
    return out.getvalue()


def untidy(table):
    """With a title, blank rows, a units row, a repeated header, a remark and empty columns."""
    header, first, *rest = table
    units = ["(h)" if name == "hours" else "-" for name in header]
    rows = [
        ["Crab survey, autumn"],
        [],
        header,
        units,
        first,
        [],
        header,
        *rest,
        [],
        ["Counted by two of us"],
    ]
    return [[*row, *[""] * (len(header) + 2 - len(row))] for row in rows]


def reheaded(table, change):
    return [[change(name) for name in table[0]], *table[1:]]


WAYS = {
    "Excel, English": lambda t: text(t, end="\r\n").encode("cp1252"),
    "Excel, UTF-8": lambda t: text(t, end="\r\n").encode("utf-8-sig"),
    "Excel, German": lambda t: text(t, ";", ",", "\r\n").encode("cp1252"),
    "Excel, Unicode text": lambda t: text(t, "\t", ",", "\r\n").encode("utf-16"),
    "UTF-16 without its mark": lambda t: text(t, "\t").encode("utf-16-le"),
    "Excel for old Macs": lambda t: text(t, end="\r"),
    "Google Sheets, French": lambda t: text(t, ",", ","),
    "a sep line": lambda t: "sep=;\n" + text(t, ";"),
    "all quoted": lambda t: text(t, quoting=csv.QUOTE_ALL),
    "pandas, with floats": lambda t: text(
        [t[0], *([float(c) if isinstance(c, int) else c for c in r] for r in t[1:])]
    ),
    "R, write.table": lambda t: text(
        [t[0], *([str(n), *r] for n, r in enumerate(t[1:], 1))], " ", quoting=csv.QUOTE_NONNUMERIC
    ),
    "spaces after commas": lambda t: text(t).replace(",", ", "),
    "aligned with spaces": aligned,
    "capital headers": lambda t: text(
        reheaded(t, lambda name: f" {name.upper().replace('_', ' ')} ")
    ),
    "columns reversed": lambda t: text([row[::-1] for row in t]),
    "untidy": lambda t: text(untidy(t), ";", ",", "\r\n").encode("utf-8-sig"),
    "xlsx": lambda t: workbook({"Data": t}),
    "xlsx, untidy": lambda t: workbook({"Empty": [], "Data": untidy(t)}, (2, 1)),
    "ods": open_document,
}
