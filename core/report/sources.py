"""What a report draws on: each analysis's words and tables, and the pictures. Each is made once."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from crabwise.core.analysis.result import Result
from crabwise.core.analysis.table import Table, TableSpec, to_json_value
from crabwise.core.common.errors import InputError
from crabwise.core.common.steps import Progress, Steps, rescale_progress
from crabwise.core.common.text import quote, truncate
from crabwise.core.methods.registry import method_named
from crabwise.core.methods.shared.species_presets import PRESETS
from crabwise.core.project.conclusion import mark_unsupported
from crabwise.core.project.figures import (
    draw_plate,
    draw_styled_in_steps,
    edits_of,
    list_subjects,
)
from crabwise.core.project.model import Analysis, Project
from crabwise.core.project.report import FigureRef, Paper, PlateSpec
from crabwise.core.project.runner import check_inputs
from crabwise.core.project.split_figures import figure_titles
from crabwise.core.report import methods_section, settings_tables
from crabwise.core.report.advice import state_finding
from crabwise.core.report.content import Picture
from crabwise.core.report.pictures import PictureMaker
from crabwise.core.report.queried_rows import tabulate_queried_rows
from crabwise.core.report.right_to_left import fence_runs
from crabwise.core.sheets.findings import CheckedSheet

LONGEST_NAME = 200
# In letters: a text up to this length is not searched for overlong labels; and what is left of one.
_USUAL_PARAGRAPH, _LABEL_STUB = 2000, 60
# A figure with many subjects, such as 48 plots, is shown unasked for only the first few.
_MOST_SUBJECTS, _SAMPLE_SUBJECTS = 8, 2


@dataclass(frozen=True, eq=False)
class Account:
    """One analysis and its result, as a report tells of them."""

    project: Project
    analysis: Analysis
    result: Result

    @property
    def name(self) -> str:
        return truncate(self.analysis.name, LONGEST_NAME)

    @cached_property
    def origin(self) -> str:
        """For an example: whether its data are simulated, or whose they are."""
        origins = (self.project.sheet(key).origin for key in self.analysis.sheet_ids)
        return "; ".join(dict.fromkeys(filter(None, origins)))

    @cached_property
    def answer(self) -> str:
        """Or why there is none. Advice stays only where nothing could be computed."""
        answer = self.result.answer
        for note in () if self.result.refused else self.result.notes:
            if note.level == "blocking":
                answer = answer.replace(note.text, state_finding(note))
        return answer

    @cached_property
    def methods(self) -> methods_section.MethodsText:
        return methods_section.write_methods(self.project, self.analysis, self.result)

    @cached_property
    def settings(self) -> list[Table]:
        """The list of all settings, then those that are tables. None if nothing was computed."""
        tables = settings_tables.tabulate_settings(self.project, self.analysis)
        return list(tables) if self.methods.paragraphs else []

    @cached_property
    def values(self) -> list[Table]:
        """The main values as a table, unless tables of one row already give them all."""
        result, declared = self.result, method_named(self.analysis.method).values
        fields = tuple(f for f in declared if to_json_value(result.values.get(f.name)) is not None)
        tabulated = {name for table in result.tables if len(table) == 1 for name in table.columns}
        if all(field.name in tabulated for field in fields):
            return []
        table = TableSpec("values", "Main values", fields).from_rows([result.values])
        return [mark_unsupported(table) if result.verdict == "unsupported" else table]

    @cached_property
    def omitted_rows(self) -> Table:
        return settings_tables.tabulate_omitted_rows(self._checked)

    @cached_property
    def queried_rows(self) -> Table:
        return tabulate_queried_rows(self._checked)

    @cached_property
    def _checked(self) -> Mapping[str, CheckedSheet]:
        return check_inputs(self.project, self.analysis)

    def list_figures(self) -> Iterator[tuple[list[FigureRef], int]]:
        """For each figure: the pictures of it that are shown unasked, and how many it has."""
        declared = figure_titles(method_named(self.analysis.method), bool(self.analysis.split))
        for name in filter(self.result.figures.__contains__, declared):
            subjects = list_subjects(self.analysis, self.result, name)
            shown = subjects if len(subjects) <= _MOST_SUBJECTS else subjects[:_SAMPLE_SUBJECTS]
            yield [FigureRef(self.analysis.id, name, subject) for subject in shown], len(subjects)


class Sources:
    def __init__(
        self, project: Project, results: Mapping[str, Result], paper: Paper, maker: PictureMaker
    ) -> None:
        self.project, self.results = project, dict(results)
        self.accounts = {
            a.id: Account(project, a, results[a.id]) for a in project.analyses if a.id in results
        }
        # A prey or a borrowed constant may name a species that the project does not list.
        self.latin_names = [*project.latin_names, *(each.latin for each in PRESETS.values())]
        # In place of one that cannot be drawn stands the reason.
        self.pictures: dict[FigureRef | PlateSpec, Picture | str] = {}
        self._paper, self._maker = paper, maker

    def account(self, analysis_id: str) -> Account:
        """Raises InputError, with the reason, if there is no result to tell of."""
        if analysis_id not in self.accounts:
            name = quote(self.project.analysis(analysis_id).name)
            raise InputError(f"{name} has not been run yet.")
        return self.accounts[analysis_id]

    def fit_labels(self, text: str) -> str:
        """Keeps the user's labels from swamping or reordering a sentence of Crabwise's."""
        for label in self._long_labels if len(text) > _USUAL_PARAGRAPH else ():
            text = text.replace(label, truncate(label, _LABEL_STUB))
        return fence_runs(text)

    @cached_property
    def _long_labels(self) -> list[str]:
        columns = (column for sheet in self.project.sheets for column in sheet.columns)
        texts = (text for each in columns for text in (each.heading.header, *each.cells.words))
        long = [text for text in texts if len(text) > LONGEST_NAME]
        forms = {form for text in long for form in (text.strip(), " ".join(text.split()))}
        return sorted(filter(None, forms), key=len, reverse=True)

    def draw(self, wanted: Sequence[FigureRef | PlateSpec]) -> Steps[None]:
        missing = [each for each in dict.fromkeys(wanted) if each not in self.pictures]
        for done, each in enumerate(missing, 1):
            try:
                work = self._plate(each) if isinstance(each, PlateSpec) else self._figure(each)
                start = (done - 1) / len(missing)
                self.pictures[each] = yield from rescale_progress(work, start, start)
            except InputError as error:
                self.pictures[each] = str(error)
            yield Progress(done / len(missing))

    def _figure(self, ref: FigureRef) -> Steps[Picture]:
        account = self.account(ref.analysis)
        figure = (yield from draw_styled_in_steps(self.project, ref, account.result)).figure
        yield Progress()
        edits = edits_of(account.analysis, ref.figure)
        picture = yield from self._maker.make(
            figure, edits.style, self.project.house_style, self._paper
        )
        caption = figure.caption if edits.caption else self.fit_labels(figure.caption)
        return picture._replace(caption=_mark_origin(caption, [account], figure.title))

    def _plate(self, spec: PlateSpec) -> Steps[Picture]:
        keys = filter(self.project.has_analysis, (part.analysis for part in spec.parts))
        accounts = list(map(self.account, keys))
        plate = draw_plate(self.project, spec, self.results)
        yield Progress()
        picture = yield from self._maker.make(
            plate, spec.style, self.project.house_style, self._paper
        )
        caption = plate.caption or end_sentence(truncate(spec.name, LONGEST_NAME))
        return picture._replace(caption=_mark_origin(caption, accounts, plate.title))


def _mark_origin(caption: str, accounts: Sequence[Account], title: str) -> str:
    """An example's figure says what it is, even if the user has reworded its title."""
    origins = dict.fromkeys(account.origin for account in accounts)
    unsaid = [origin for origin in origins if origin not in f"{title} {caption}"]
    return " ".join([end_sentence(caption), *map(end_sentence, unsaid)]) if unsaid else caption


def end_sentence(text: str) -> str:
    text = text.strip()
    return text if not text or text[-1] in ".?!…。" else f"{text}."
