"""Any edit that a user could make to a project of Petersen samples."""

from hypothesis import strategies as st
from msgspec.structs import replace

from crabwise.core.common.errors import InputError
from crabwise.core.project import analyses, columns, entry
from crabwise.core.project.clipboard import CellBlock, paste_cells
from crabwise.core.project.input_sheets import change_layout
from crabwise.core.project.runner import bound_sheet
from crabwise.core.project.studies import update_settings
from crabwise.core.sheets.sheet import Heading, ParseOptions, RowIds
from support.sheets import texts


def any_edit(data, project):
    analysis = data.draw(st.sampled_from(project.analyses))
    bound = bound_sheet(project, analysis, "samples")
    sheet, text = bound.sheet, data.draw(texts)
    ids = sheet.rows.array.tolist()
    rows = RowIds(data.draw(st.lists(st.sampled_from(ids), min_size=1, unique=True)) if ids else [])
    column = data.draw(st.sampled_from(sheet.column_ids))
    heading = sheet.column(column).heading
    block = CellBlock(
        data.draw(st.lists(st.lists(texts, min_size=2, max_size=2), min_size=1, max_size=3))
    )
    makers = [
        lambda: entry.set_cell(bound, None, column, text, ParseOptions(",")),
        lambda: entry.insert_rows(sheet, rows[0] if ids else None, 2),
        lambda: entry.clear_cells(sheet, rows, [column]),
        lambda: entry.delete_rows(sheet, rows),
        lambda: entry.toggle_exclusion(sheet, rows),
        lambda: (
            paste_cells(
                project,
                analysis,
                "samples",
                block,
                rows,
                sheet.column_ids.index(column),
                ParseOptions(),
            ).edit
        ),
        lambda: columns.put_column(
            project, analysis, "samples", Heading(f"new{len(str(project))}", text), ""
        ),
        lambda: columns.put_column(
            project, analysis, "samples", replace(heading, header=text, entry="count"), "caught"
        ),
        lambda: columns.delete_column(project, sheet, column),
        lambda: update_settings(project, analysis, {"estimator": "bailey", "occasions": "month"}),
        lambda: analyses.new_scenario(project, analysis)[1],
        lambda: analyses.delete_analysis(project, analysis) if len(project.analyses) > 1 else None,
        lambda: change_layout(project, analysis, "samples", bound.layout, ParseOptions()),
        lambda: ids and entry.set_cell(bound, rows[0], column, text, ParseOptions()),
        lambda: ids and entry.fill_down(sheet, rows, [column]),
        lambda: ids and entry.set_note(sheet, rows[0], text),
    ]
    try:
        return makers[data.draw(st.integers(0, len(makers) - 1))]()
    except InputError:
        return None
