"""The declaration from which a method's form, command line and saved state all follow."""

from collections.abc import Callable, Container, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, Generic, NamedTuple, TypeVar

from crabwise.core.analysis.figure import Panel
from crabwise.core.analysis.inputs import Inputs
from crabwise.core.analysis.prose import ProseContext
from crabwise.core.analysis.result import Result
from crabwise.core.analysis.setting_kinds import Columns
from crabwise.core.analysis.settings import Condition, S, Setting, condition_holds
from crabwise.core.analysis.sheets import SheetSpec
from crabwise.core.analysis.species import ConstantFit, Species, SpeciesRole
from crabwise.core.analysis.study import StudyKind
from crabwise.core.analysis.table import Field, TableSpec
from crabwise.core.common.errors import InputError
from crabwise.core.common.steps import Steps
from crabwise.core.common.text import join_words, quote

T = TypeVar("T")


class MethodEntry(NamedTuple):
    """What lists of methods show, so that they need not import each one's declaration."""

    name: str
    tab: str
    # The module that holds its METHOD.
    module: str
    question: str
    title: str
    # The heading that it stands under in its tab's gallery.
    section: str = ""
    # Whole sentences that begin "You need" and "You get".
    needs: str = ""
    gives: str = ""
    # Further words that people would search for it by. The first counts as much as its name.
    keywords: str = ""
    # Slow libraries that it imports as it computes. The window loads them in quiet moments, one at
    # a time, so each comes after those that it needs.
    preload: tuple[str, ...] = ()


@dataclass(frozen=True)
class NextStep:
    """A method that naturally follows another, and starts with its data in place."""

    # What the user would do, with the method's name: "Follow the numbers (Jolly–Seber)".
    label: str
    method: str
    # The result table that feeds it. Without one, it reads the same sheets.
    table: str = ""
    # Settings of both methods whose values go along, besides those that their study shares.
    keeps: tuple[str, ...] = ()
    # Further settings to start with, from the result and the settings that gave it.
    settings: Callable[[Result, Mapping[str, Any]], Mapping[str, Any]] | None = None
    # From a sheet that the next method can do without to a column that this step needs in it.
    columns: Mapping[str, str] = field(default_factory=dict, hash=False)
    # Whether it suits this result. It is asked after every edit, so it must be quick.
    applies: Callable[[Result], bool] | None = None
    # The work is only half done without it, so it is offered beside the answer.
    is_prominent: bool = False
    # Its settings correct the next method, so an analysis that is there already takes them too:
    # one of the same sheets or, if this one's data are not in those, the project's latest.
    corrects: bool = False
    # The species first takes this method's `constant_fits`, and the next method finds them there.
    keeps_estimates: bool = False


@dataclass(frozen=True)
class Example:
    # Says whether the data are simulated or printed figures. It stays with the sheets.
    origin: str
    # From sheet name to a file in resources/examples.
    files: Mapping[str, str]
    settings: Mapping[str, Any] = field(default_factory=dict)
    # What its data are of, where the method takes constants from a species.
    species: Mapping[SpeciesRole, Species] = field(default_factory=dict)


@dataclass(frozen=True)
class FieldSheet(Generic[S]):
    """What a printed field sheet has besides its columns."""

    # A picture of the design, from the layout's name and the settings.
    sketch: Callable[[str, S], Panel]
    # The settings that are written down in the field.
    blanks: tuple[Setting[Any], ...] = ()


@dataclass(frozen=True, kw_only=True, eq=False)
class Method(Generic[S]):
    name: str
    assumptions: str
    # For a report's Methods, beside `Result.procedure`. What data there were, from a split's whole
    # inputs; what was attempted, for an unsupported result; and every work that it may cite.
    describe_data: Callable[[Inputs[S], ProseContext], Iterable[str]] = lambda _inputs, _context: ()
    aim: str = ""
    references: tuple[str, ...] = ()
    # Returns the result at once, or as steps whose partial results are Results too.
    compute: Callable[[Inputs[S]], Result | Steps[Result]]
    sheets: tuple[SheetSpec, ...] = ()
    # From a sheet to a column that it need not have, but without which the method is not offered.
    needed_columns: Mapping[str, str] = field(default_factory=dict)
    # It is only offered where a sheet names two sites or more, or its histories have two states.
    needs_sites: bool = False
    settings_type: type[S]
    # The settings that the window shows at first; if none is named, all of them.
    common_settings: tuple[str, ...] = ()
    # From a setting, such as the treatments, to the figure that a change of it brings forward.
    setting_figures: Mapping[str, str] = field(default_factory=dict)
    next_steps: tuple[NextStep, ...] = ()
    # Whether a new analysis is taken to be of the project's only species. Not if its estimates
    # would then replace that species' own.
    presumes_species: bool = True
    # Its sheets are seldom needed.
    opens_on_results: bool = False
    study: StudyKind | None = None
    field_sheet: FieldSheet[S] | None = None
    # The name of a widget that the window shows beside the sheet, for the row that is being typed.
    companion: str = ""
    # If it is the method for a first look at any sheet: the setting that takes the column.
    quick_look: Columns | None = None
    values: tuple[Field, ...] = ()
    tables: tuple[TableSpec, ...] = ()
    # From each figure's permanent name to its title, in the order of showing.
    figures: Mapping[str, str] = field(default_factory=dict)
    # The one or two that a report shows unasked, after any that the result names as its main one.
    report_figures: tuple[str, ...] = ()
    # The figures that an unsupported result keeps, each with its series that are plain data.
    data_series: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    # Whether its answer is about one species, which the headline then names.
    has_subject_species: bool = True
    constant_fits: tuple[ConstantFit, ...] = ()
    # From the suffix of each file that it writes for another program to what that file is.
    exports: Mapping[str, str] = field(default_factory=dict)
    example: Example | None = None
    # From each preset's name to the settings that it changes.
    presets: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    # A long method waits for Run: always, with these settings, or as a quick function of the
    # settings and of the rows in its sheets says. The others follow each edit.
    long: bool | Condition | Callable[[S, int], bool] = False

    @property
    def settings(self) -> tuple[Setting[Any], ...]:
        return self.settings_type.declared

    @property
    def species_roles(self) -> list[SpeciesRole]:
        roles: list[SpeciesRole] = ["subject"] if self.has_subject_species else []
        return list(dict.fromkeys(roles + [s.species_role for s in self.settings if s.constant]))

    def is_long(self, settings: Mapping[str, Any], rows: int = 0) -> bool:
        if callable(self.long):
            return self.long(self.settings_type(settings), rows)
        return self.long if isinstance(self.long, bool) else condition_holds(self.long, settings)

    def shown_sheets(self, settings: Mapping[str, Any]) -> list[SheetSpec]:
        return [sheet for sheet in self.sheets if condition_holds(sheet.when, settings)]

    def needed_sheets(self, filled: Container[str]) -> list[SheetSpec]:
        """Those that are required, but only one of two alternatives, by which have rows."""
        needed: dict[str, SheetSpec] = {}
        for spec in sorted(self.sheets, key=lambda each: each.name not in filled):
            if spec.required and spec.alternative not in needed:
                needed[spec.name] = spec
        return [spec for spec in self.sheets if spec.name in needed]

    def sheet(self, name: str) -> SheetSpec:
        return self._find("sheet", {sheet.name: sheet for sheet in self.sheets}, name)

    def setting(self, name: str) -> Setting[Any]:
        return self._find("setting", {setting.name: setting for setting in self.settings}, name)

    def preset(self, name: str) -> Mapping[str, Any]:
        """The preset whose name starts like this, in any case."""
        full = (each for each in self.presets if each.lower().startswith(name.lower()))
        return self._find("preset", self.presets, next(full, name))

    def checked_settings(self, given: Mapping[str, Any]) -> dict[str, Any]:
        """Every setting's value: those given, checked, and the defaults of the rest."""
        defaults = {setting.name: setting.default for setting in self.settings}
        return {name: self.setting(name).checked(v) for name, v in (defaults | dict(given)).items()}

    def _find(self, noun: str, known: Mapping[str, T], name: str) -> T:
        if name not in known:
            offer = f"It has {join_words(known, most=99)}." if known else "It has none."
            raise InputError(f"{self.name} has no {noun} {quote(name)}. {offer}")
        return known[name]
