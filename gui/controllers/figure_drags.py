"""Turning a handle that is dragged in a figure into a setting."""

from typing import Any

from crabwise.core.analysis.figure import Figure, Handle
from crabwise.core.analysis.outline_edits import insert_corner, remove_corner
from crabwise.core.analysis.setting_kinds import NumericSetting, Outline, ShapesByLabel
from crabwise.core.analysis.settings import replace_nested
from crabwise.core.common.text import join_words, quote
from crabwise.gui.controllers.document import Document
from crabwise.gui.controllers.settings import SettingsController


class FigureDrags:
    def __init__(self, document: Document, settings: SettingsController) -> None:
        self._document, self._settings = document, settings

    def describe(self, figure: Figure) -> str:
        """What can be dragged in it, if anything."""
        if not (handle := next((h for panel in figure.panels for h in panel.handles), None)):
            return ""
        setting = self._document.method.setting(handle.setting)
        if isinstance(setting, Outline | ShapesByLabel):
            return "Point at the outline and drag a corner. Right-click adds or removes one."
        handles = [each for panel in figure.panels for each in panel.handles]
        settings = (self._document.method.setting(each.setting) for each in handles)
        labels = dict.fromkeys(quote(each.label) for each in settings)
        marks = "lines" if all(h.x is None or h.y is None for h in handles) else "marks"
        return f"Drag the red {marks} to change {join_words(labels)}."

    def drag(self, handle: Handle, value: Any, finished: bool) -> None:
        setting = self._document.method.setting(handle.setting)
        value = handle.convert(value) if handle.convert else value
        if isinstance(setting, NumericSetting):
            value = min(max(round(value) if setting.whole else value, setting.low), setting.high)
        whole = replace_nested(self._dragged_value(handle), handle.path, value)
        self._settings.drag(self._as_settings(handle, whole), finished, in_figure=True)

    def _dragged_value(self, handle: Handle) -> Any:
        return handle.whole or self._document.settings[handle.setting]

    def _as_settings(self, handle: Handle, whole: Any) -> dict[str, Any]:
        """One year's outline leaves those of the other years as they are."""
        if isinstance(self._document.method.setting(handle.setting), ShapesByLabel):
            whole = dict(self._document.settings[handle.setting]) | {handle.label: whole}
        return {handle.setting: whole}

    def toggle_corner(self, figure: Figure, handle: Handle, corner: Any) -> None:
        if isinstance(self._document.method.setting(handle.setting), Outline | ShapesByLabel):
            outline, aspect = self._dragged_value(handle), figure.panels[0].aspect or 1
            outline = (
                insert_corner(outline, tuple(corner), aspect)
                if corner
                else remove_corner(outline, handle.path)
            )
            self._settings.set(self._as_settings(handle, outline), in_figure=True)
