"""The menus: every command, with its label and its shortcuts."""

import sys

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu

Key = QKeySequence.StandardKey
_SEPARATOR = None
# Each menu and command has a name for code, then a label. Shortcuts follow a command's label.
# A name that ends in "/" is a submenu, which a controller fills.
_MENUS: dict[tuple[str, str], list[tuple[str, str, *tuple[Key | str, ...]] | None]] = {
    ("file", "&File"): [
        ("new", "&New project", Key.New),
        ("open", "&Open…", Key.Open),
        ("recent/", "Open &recent"),
        ("example_projects/", "Open an e&xample project"),
        _SEPARATOR,
        ("save", "&Save", Key.Save),
        ("save_as", "Save &as…", "Ctrl+Shift+S"),
        _SEPARATOR,
        ("import", "&Import data…", "Ctrl+I"),
        ("merge", "&Merge another project…"),
        ("export_sheet", "Export s&heet…"),
        ("export_figure", "&Export figure…", "Ctrl+E"),
        ("all_figures", "Export all fi&gures…"),
        ("report", "Export report of &this analysis…", "Ctrl+P"),
        ("project_report", "Export the pro&ject's report…", "Ctrl+Shift+P"),
        ("for_others/", "Export for another &program"),
        ("field_sheet/", "&Blank field sheet"),
        _SEPARATOR,
        ("quit", "&Quit", "Ctrl+Q"),
    ],
    ("edit", "&Edit"): [
        ("undo", "&Undo", Key.Undo),
        ("redo", "&Redo", Key.Redo, "Ctrl+Y", "Ctrl+Shift+Z"),
        _SEPARATOR,
        ("cut", "Cu&t", Key.Cut),
        ("copy", "&Copy", Key.Copy),
        ("copy_with_headers", "Copy with &headers", "Ctrl+Shift+C"),
        ("paste", "&Paste", Key.Paste),
        ("fill_down", "Fill &down", "Ctrl+D"),
        _SEPARATOR,
        ("find", "&Find…", Key.Find),
        ("find_next", "Find &next", Key.FindNext),
        ("look_up", "&Look up a tag…", "Ctrl+L"),
        _SEPARATOR,
        ("copy_answer", "Copy ans&wer"),
        ("copy_table", "Copy result t&able", "Ctrl+Shift+T"),
        ("copy_figure", "Copy f&igure", "Ctrl+Shift+E"),
        _SEPARATOR,
        ("style", "St&yle figure", "Ctrl+Shift+Y"),
        ("house_style", "H&ouse style…"),
    ],
    ("sheet", "&Sheet"): [
        ("new_row", "Go to a ne&w row", "Ctrl+Return", "Ctrl+Enter"),
        ("next_trap", "Be&gin the next trap", "F7"),
        ("empty_trap", "Record an empt&y trap", "Shift+F7"),
        _SEPARATOR,
        ("insert_rows", "&Insert rows above", "Ctrl++", "Ctrl+="),
        ("delete_rows", "&Delete rows", "Ctrl+-"),
        ("exclude", "E&xclude or include rows", "Ctrl+K"),
        ("note", "&Note on this row…", "Shift+F2"),
        _SEPARATOR,
        ("add_column", "&Add column…", "Ctrl+Shift+A"),
        ("edit_column", "Edit &column…", "Ctrl+1"),
        ("column_left", "Mo&ve column left", "Alt+Shift+Left"),
        ("column_right", "Move column right", "Alt+Shift+Right"),
        ("delete_column", "De&lete column"),
        _SEPARATOR,
        ("sort_up", "&Sort rising"),
        ("sort_down", "Sort falling"),
        ("unsort", "&Unsort"),
        ("filter", "&Filter…", "Ctrl+Shift+L"),
        ("clear_filters", "Cl&ear filters"),
        ("hide_filtered", "&Hide or show filtered rows", "Ctrl+Shift+H"),
        _SEPARATOR,
        ("next_problem", "Go to next &problem", "F8"),
        ("take_suggestion", "&Take the suggestion for this cell", "F9"),
        ("add_lacking", "Add &missing columns"),
        ("refresh", "Refresh from its s&ource"),
        ("rename_sheet", "&Rename sheet…"),
    ],
    ("data", "&Data"): [
        ("summarise", "&Summarise and plot", "Ctrl+M"),
        ("analyse/", "&Use this sheet in"),
        _SEPARATOR,
        ("merge_labels", "&Merge labels…"),
        ("bin", "Put into c&lasses…"),
        ("calculate", "&Calculate a column…"),
        ("join", "Take columns from &another table…"),
        ("add_rows/", "Add rows from anot&her sheet"),
        ("lengthen", "Pivot columns into &rows…"),
        ("widen", "Pivot rows into c&olumns…"),
        _SEPARATOR,
        ("second_entry", "Check by &typing it again"),
        ("reuse_layout", "Reuse the layout, &empty…"),
    ],
    ("analysis", "&Analysis"): [
        ("run", "&Run", "F5", "Ctrl+R"),
        ("cancel", "&Cancel", "Ctrl+."),
        _SEPARATOR,
        ("split", "Split &by…", "Ctrl+Shift+B"),
        ("clear_split", "Do not spli&t"),
        ("species", "S&pecies…"),
        _SEPARATOR,
        ("example", "Load &example"),
        ("gallery", "New &analysis", "Ctrl+T"),
        ("new_site", "&New site or season", "Ctrl+Shift+N"),
        ("scenario", "New &scenario with the same data"),
        ("rename_analysis", "Rena&me…"),
        ("delete_analysis", "&Delete"),
    ],
    ("view", "&View"): [
        ("view_enter", "E&nter", "Alt+1"),
        ("view_both", "&Both", "Alt+2"),
        ("view_results", "&Results", "Alt+3"),
        _SEPARATOR,
        ("next_pane", "Next &pane", "F6"),
        ("next_tab", "Next t&ab", "Ctrl+Tab"),
        ("next_sheet", "Next s&heet", "Ctrl+PgDown"),
        ("enlarge", "&Enlarge figure, or shrink it back", "F4"),
        ("fit", "&Fit figure", "Ctrl+0"),
        _SEPARATOR,
        ("beep", "Beep at a &query"),
        ("theme/", "&Theme"),
        ("decimal/", "&Decimal mark"),
        ("dates/", "&Order of dates"),
    ],
    ("help", "&Help"): [
        ("method_help", "This &method", "F1"),
        ("first_study", "Your &first study"),
        ("window_help", "&Using Crabwise"),
        ("guide", "&Which method do I need?…"),
        ("keys", "&Typing and shortcuts"),
        _SEPARATOR,
        ("self_test", "&Check this installation"),
        ("about", "&About Crabwise"),
    ],
}
# In the menu, these commands' labels change to name the edit.
_FIXED_LABELS = {"undo": "Undo", "redo": "Redo"}


def build_menus(window: QMainWindow) -> tuple[dict[str, QAction], dict[str, QMenu]]:
    """The commands, and the menus and submenus, by name."""
    actions, menus = {}, {}
    for (menu_name, title), entries in _MENUS.items():
        menus[menu_name] = menu = window.menuBar().addMenu(title)
        for entry in entries:
            if entry is _SEPARATOR:
                menu.addSeparator()
                continue
            name, text, *keys = entry
            if name.endswith("/"):
                menus[name[:-1]] = menu.addMenu(text)
                continue
            actions[name] = menu.addAction(text)
            sequences = [
                s
                for key in keys
                for s in (
                    [QKeySequence(key)] if isinstance(key, str) else QKeySequence.keyBindings(key)
                )
            ]
            # Qt fires neither of two equal shortcuts.
            actions[name].setShortcuts(list({s.toString(): s for s in sequences}.values()))
    return actions, menus


def describe_shortcuts(actions: dict[str, QAction]) -> str:
    enter = "Return" if sys.platform == "darwin" else "Enter"
    lines = [
        f"{enter} moves along the row and then to a new one; Shift+{enter} moves back.",
        "Typing replaces a cell, F2 edits it, Escape leaves it as it was, and Delete clears it.",
        "In a figure: Ctrl and the wheel zoom, a drag pans, Ctrl+0 fits, a double click styles.",
        "In a list on the left: Enter opens, F2 renames and Delete deletes.",
        "",
    ]
    for name, action in actions.items():
        if keys := action.shortcut().toString(QKeySequence.SequenceFormat.NativeText):
            text = _FIXED_LABELS.get(name) or action.text().replace("&", "").rstrip("…")
            lines.append(f"{text}: {keys}")
    return "\n".join(lines)
