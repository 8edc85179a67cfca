"""Making the analyses of an example project, by the edits that a user would make."""

from crabwise.core.analysis.example_project import ExampleAnalysis, ExampleProject
from crabwise.core.common.steps import Steps
from crabwise.core.methods.registry import method_named
from crabwise.core.project.analyses import copy_analysis, new_analysis
from crabwise.core.project.chaining import new_analysis_on_result
from crabwise.core.project.edits import Edit, apply, update_analysis
from crabwise.core.project.examples import read_example
from crabwise.core.project.keeping_estimates import hand_over, known_species_name
from crabwise.core.project.model import Analysis, Project
from crabwise.core.project.runner import check_inputs, compute
from crabwise.core.project.species_edits import name_species
from crabwise.core.sheets.sheet import ParseOptions


def build_analyses(recipe: ExampleProject, locale: ParseOptions) -> Steps[Project]:
    builder = _Builder(recipe.origin, locale)
    for each in recipe.analyses:
        yield from builder.add(each)
    return builder.project


class _Builder:
    def __init__(self, origin: str, locale: ParseOptions) -> None:
        self.project, self._origin, self._locale = Project(), origin, locale
        # From each file to the name of the analysis that read it.
        self._readers: dict[str, str] = {}

    def add(self, recipe: ExampleAnalysis) -> Steps[None]:
        if recipe.fed_by:
            yield from self._start_from_result(recipe)
        elif recipe.follows:
            yield from self._go_on(recipe)
        elif recipe.scenario_of:
            original = self._named(recipe.scenario_of)
            self._apply(copy_analysis(self.project, original, recipe.name, is_scenario=True)[1])
        else:
            self._start_from_files(recipe)
        self._apply(update_analysis(self._named(recipe.name), figures=dict(recipe.figure_edits)))
        made = self._named(recipe.name)
        self._apply(name_species(self.project, made, recipe.species, recipe.settings))

    def _start_from_files(self, recipe: ExampleAnalysis) -> None:
        method = method_named(recipe.method)
        readers = [
            self._named(self._readers[f]) for f in recipe.files.values() if f in self._readers
        ]
        studies = (self.project.study(each.study) for each in readers if each.study)
        study = next((s for s in studies if method.study and s.kind == method.study.name), None)
        given = {
            name: read_example(method.sheet(name), file, recipe.origin or self._origin)
            for name, file in recipe.files.items()
            if not (study and file in self._readers)
        }
        _, edit = new_analysis(
            self.project, method, self._locale, given, recipe.settings, recipe.name, study, {}
        )
        self._apply(edit)
        self._readers |= dict.fromkeys((recipe.files[name] for name in given), recipe.name)

    def _start_from_result(self, recipe: ExampleAnalysis) -> Steps[None]:
        ((fed, (source_name, table)),) = recipe.fed_by.items()
        method, source = method_named(recipe.method), self._named(source_name)
        result = yield from compute(self.project, source, check_inputs(self.project, source))
        made, edit = new_analysis_on_result(
            self.project, source, result, table, method, fed, self._locale
        )
        self._apply(edit)
        self._apply(update_analysis(self.project.analysis(made.id), name=recipe.name))

    def _go_on(self, recipe: ExampleAnalysis) -> Steps[None]:
        source = self._named(recipe.follows)
        result = yield from compute(self.project, source, check_inputs(self.project, source))
        (step,) = (s for s in method_named(source.method).next_steps if s.method == recipe.method)
        name = known_species_name(self.project, source)
        made, edit, *_ = hand_over(self.project, source, result, step, self._locale, name)
        assert edit
        self._apply(edit)
        self._apply(update_analysis(made, name=recipe.name))

    def _named(self, name: str) -> Analysis:
        return {analysis.name: analysis for analysis in self.project.analyses}[name]

    def _apply(self, edit: Edit) -> None:
        self.project = apply(self.project, edit)[0]
