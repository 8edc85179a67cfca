"""A made-up field workbook with merged cells, percentages, formula errors and a hidden row.

`tests/workbooks` holds it as LibreOffice saves it in the two other formats.
"""

import io

import xlsxwriter


def field_workbook(top=0, left=0):
    out = io.BytesIO()
    with xlsxwriter.Workbook(out) as book:
        page = book.add_worksheet("Cages")
        share, quoted = (book.add_format({"num_format": code}) for code in ("0.0%", '0"%"'))

        def merge(first_row, first_column, last_row, last_column, value):
            corners = top + first_row, left + first_column, top + last_row, left + last_column
            page.merge_range(*corners, "")
            page.write(top + first_row, left + first_column, value)

        for at, header in enumerate(("Shore", "Year", "Bait", "Cover", "Shade")):
            merge(0, at, 1, at, header)
        merge(0, 5, 0, 6, "Crabs")
        page.write_row(top + 1, left + 5, ["Small", "Large"])
        merge(2, 0, 4, 0, "Skerry")
        merge(5, 0, 6, 0, "Lagoon")
        merge(2, 1, 6, 1, 2023)
        merge(2, 2, 3, 2, 250)
        rows = [(0.125, 4, 1), (0.07, 6, 0), (0.5, 5, 2), (0.29, 900, 3), (1, 2, 0)]
        for at, (cover, small, large) in enumerate(rows, top + 2):
            page.write(at, left + 3, cover, share)
            page.write(at, left + 4, 30, quoted)
            page.write_row(at, left + 5, [small, large])
        page.write_formula(top + 4, left + 6, "=1/0", None, "#DIV/0!")
        page.write_formula(top + 6, left + 6, "=NA()", None, "#N/A")
        page.set_row(top + 5, options={"hidden": True})
    return out.getvalue()
