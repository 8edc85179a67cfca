"""Making analyses: from a card, from an example, and from another analysis."""

from crabwise.core.analysis.method import NextStep
from crabwise.core.analysis.result import Result
from crabwise.core.common.text import join_words, lower_first, quote
from crabwise.core.methods.registry import METHODS, guide_to
from crabwise.core.project.analyses import find_tagging_log, new_scenario, new_site
from crabwise.core.project.history import Place
from crabwise.core.project.keeping_estimates import hand_over, known_species_name
from crabwise.core.project.model import Analysis
from crabwise.core.project.next_steps import available_steps, find_feeder, take_step
from crabwise.core.project.species_edits import tidy_name
from crabwise.gui.controllers.context import Context
from crabwise.gui.widgets.controls import open_dialog
from crabwise.gui.widgets.dialogs import prompts
from crabwise.gui.widgets.dialogs.guide import GuideDialog

_ASK_SPECIES = "Which species is this? Its estimates are kept for the next methods."
_KEPT = "{species} now has its {groups} from {source}. Undo takes that back."
_CORRECTED = "The settings of {analysis} now hold the correction from {source}. Undo takes it back."
_CORRECTED_ALREADY = "The settings of {analysis} hold the correction from {source} already."


class AnalysesController:
    def __init__(self, context: Context) -> None:
        self._context, self._document, self._window = context, context.document, context.window
        self._window.sheet.empty.result_chosen.connect(lambda: context.attempt(self._use_result))
        context.bind(
            {
                "guide": self._guide,
                "example": self._load_example,
                "new_site": self.new_site,
                "scenario": self.new_scenario,
            }
        )

    def start(self, method: str) -> None:
        self._document.start_analysis(method)
        self._window.focus_work()

    def start_example(self, method: str) -> None:
        self._document.start_analysis(method)
        self._window.ask("example")

    def _guide(self) -> None:
        guide = guide_to(self._document.tab)
        dialog = GuideDialog(self._window, guide, lambda name: METHODS[name].title)
        dialog.chosen.connect(self.start)
        open_dialog(dialog)

    def _load_example(self) -> None:
        from crabwise.core.project.examples import load_example

        document, method = self._document, self._document.method
        assert method.example
        analysis, edit = load_example(document.project, document.analysis, document.locale)
        if document.is_draft and analysis.id != document.shown:
            # The draft had taken up a study's data, and nobody asked to keep it.
            document.do_aside("example", edit)
            document.show_analysis(analysis.id)
        else:
            document.do("example", edit, Place(analysis.id))
        filled = [at for at, spec in enumerate(method.sheets) if spec.name in method.example.files]
        if filled:
            self._window.sheet.input_chosen.emit(filled[0])
        self._window.focus_work()

    def new_site(self) -> None:
        document = self._document
        if not document.is_draft and not self._continue_log():
            analysis, edit = new_site(document.project, document.analysis, document.locale)
            document.do("new analysis", edit, Place(analysis.id))
        self._window.focus_work()

    def _continue_log(self) -> bool:
        """Offer to go on in a log of tagged animals. Whether there is then nothing to make."""
        document = self._document
        if (name := find_tagging_log(document.project, document.analysis)) is None:
            return False
        answers = ("Go on in this log", "Start a separate study", prompts.CANCEL)
        answer = prompts.ask(
            self._window,
            "Could animals that you have tagged so far be caught in the new season or site?",
            "If so, go on in this log, where their tags are known; Split by then shows each year "
            "or site. In a separate study they would count as new.",
            *answers,
        )
        if answer == answers[0]:
            document.change_view(view="enter")
            document.revealed.emit(Place(document.shown, name))
            view = self._window.sheet.view
            view.go_to(len(view.cells.rows), 0)
        return answer != answers[1]

    def new_scenario(self) -> None:
        scenario, edit = new_scenario(self._document.project, self._document.analysis)
        self._document.do("new scenario", edit, Place(scenario.id))

    def _use_result(self) -> None:
        """In place of typing, go on from the analysis that comes before this method."""
        document, method = self._document, self._document.method
        feeders = (find_feeder(document.project, method.name, spec) for spec in method.sheets)
        if feeder := next(filter(None, feeders), None):
            document.show_analysis(feeder[0].id)
            self.take_step(feeder[1])

    def take_step(self, step: NextStep) -> None:
        document, source = self._document, self._document.analysis

        def take(result: Result) -> None:
            if step not in available_steps(document.project, source, result):
                self._window.show_message(
                    f"{quote(source.name)} has nothing to send on yet. Its notes say what it needs."
                )
                return
            if step.keeps_estimates:
                self._hand_over(source, result, step)
                return
            analysis, edit = take_step(document.project, source, result, step, document.locale)
            is_new = all(each.id != analysis.id for each in document.project.analyses)
            if edit:
                document.do("new analysis" if is_new else "correction", edit, Place(analysis.id))
            else:
                document.show_analysis(analysis.id)
            if step.corrects:
                told = _CORRECTED if edit else _CORRECTED_ALREADY
                names = {"analysis": quote(analysis.name), "source": quote(source.name)}
                self._window.show_message(told.format(**names))

        self._context.with_result(source, take)

    def _hand_over(self, source: Analysis, result: Result, step: NextStep) -> None:
        document = self._document
        latest = "".join(each.name for each in document.project.species[-1:])
        name = known_species_name(document.project, source) or tidy_name(
            prompts.ask_text(self._window, "Name the species", _ASK_SPECIES, latest) or ""
        )
        if not name:
            self._window.show_message("The estimates need a species to be kept with.")
            return
        done = hand_over(document.project, source, result, step, document.locale, name)
        if done.edit:
            document.do("next step", done.edit, Place(done.analysis.id))
        else:
            document.show_analysis(done.analysis.id)
        groups = join_words(map(lower_first, done.kept))
        kept = _KEPT.format(species=name, groups=groups, source=quote(source.name))
        self._window.show_message(" ".join([kept] * bool(done.kept) + done.refusals))
