"""The controllers that only matter once there is an analysis to show."""

from crabwise.gui.controllers.analyses import AnalysesController
from crabwise.gui.controllers.any_sheet import AnySheetController
from crabwise.gui.controllers.capture_log import CaptureLogController
from crabwise.gui.controllers.clipboard import ClipboardController
from crabwise.gui.controllers.columns import ColumnsController
from crabwise.gui.controllers.context import Context
from crabwise.gui.controllers.date_order import DateOrderController
from crabwise.gui.controllers.exports import ExportsController
from crabwise.gui.controllers.figure_export import FigureExport
from crabwise.gui.controllers.figures import FiguresController
from crabwise.gui.controllers.files import FilesController
from crabwise.gui.controllers.navigator import NavigatorController
from crabwise.gui.controllers.problems import ProblemsController
from crabwise.gui.controllers.remedies import RemediesController
from crabwise.gui.controllers.reports import ReportsController
from crabwise.gui.controllers.results import ResultsController
from crabwise.gui.controllers.row_choices import RowChoices
from crabwise.gui.controllers.settings import SettingsController
from crabwise.gui.controllers.sheet import SheetController
from crabwise.gui.controllers.sheet_commands import SheetCommands
from crabwise.gui.controllers.species import SpeciesController
from crabwise.gui.controllers.styling import StylingController
from crabwise.gui.controllers.tables import TablesController
from crabwise.gui.controllers.tag_lookup import TagLookupController
from crabwise.gui.controllers.views import ViewsController
from crabwise.gui.widgets.sheet.decimal_key import DecimalKeyFilter


class AnalysisScreen:
    def __init__(
        self, context: Context, analyses: AnalysesController, files: FilesController
    ) -> None:
        sheets, settings = SheetController(context), SettingsController(context)
        self.sheets, self.species = sheets, SpeciesController(context)
        # Before the figures, which are drawn for the room that the view gives them.
        views = ViewsController(context, sheets)
        self.figures = FiguresController(context, sheets, settings)
        rows = RowChoices(context, sheets)
        self.styling = StylingController(context, self.figures, rows)
        self.figure_export = FigureExport(context, self.figures)
        decimal_key = DecimalKeyFilter(context.window, lambda: context.preferences.locale.decimal)
        sheets.view.decimal_mark = decimal_key.mark
        sheets.pending.connect(files.recovery.record_pending)
        # Qt holds no reference to the objects whose methods it calls.
        self._others = (
            views,
            decimal_key,
            NavigatorController(context, analyses, sheets, self.species),
            ProblemsController(context, sheets),
            CaptureLogController(context, sheets),
            TagLookupController(context, sheets),
            DateOrderController(context, sheets),
            SheetCommands(context, sheets),
            ColumnsController(context, sheets),
            AnySheetController(context, sheets),
            ClipboardController(context, sheets),
            ResultsController(context, sheets, analyses),
            TablesController(context, sheets),
            RemediesController(context, sheets, settings, rows, self.species),
            ReportsController(context, files),
            ExportsController(context, sheets),
        )
