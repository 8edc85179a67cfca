"""The declaration of `diet`."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from crabwise.core.analysis.inputs import Inputs
from crabwise.core.analysis.method import Example, Method, NextStep
from crabwise.core.analysis.result import LazyFigure, Result
from crabwise.core.common.steps import Progress, Steps, rescale_progress
from crabwise.core.methods.predation.diet import (
    figures,
    notes,
    prose,
    tables,
    whole_diet_wording,
    wording,
)
from crabwise.core.methods.predation.diet.area_notes import area_notes
from crabwise.core.methods.predation.diet.comparison_tables import (
    TABLES as COMPARISON_TABLES,
)
from crabwise.core.methods.predation.diet.comparison_tables import (
    comparison_tables,
)
from crabwise.core.methods.predation.diet.grouping import (
    GROUPED,
    UNGROUPED,
    find_grouping,
    grouping_notes,
    grouping_tables,
)
from crabwise.core.methods.predation.diet.inputs import DietFindings, analyse_diet
from crabwise.core.methods.predation.diet.maps import map_stations
from crabwise.core.methods.predation.diet.prey_names import NO_PREY_CHOSEN, choose_prey, name_notes
from crabwise.core.methods.predation.diet.settings import DietSettings
from crabwise.core.methods.predation.diet.several_prey import (
    name_prey_in_notes,
    stack_tables,
    with_prey,
)
from crabwise.core.methods.predation.diet.sheets import SHEETS
from crabwise.core.methods.predation.diet.size_figures import draw_relation
from crabwise.core.methods.predation.diet.size_inputs import (
    MeasuredAnimals,
    SizeOmission,
    SizeRelation,
)
from crabwise.core.methods.predation.diet.stomach_inputs import Stomachs, read_stomachs
from crabwise.core.methods.predation.diet.whole_diet import WholeDiet, analyse_whole_diet
from crabwise.core.methods.predation.diet.whole_diet_figures import whole_diet_figures
from crabwise.core.methods.predation.diet.whole_diet_tables import (
    COMPOSITION,
    MAIN_PREY,
    RANKING,
    SIZE_SLOPES,
    slopes_table,
    whole_diet_tables,
)
from crabwise.core.methods.predation.prey_groups import PreyGroups
from crabwise.core.methods.predation.study import STOMACH_SURVEY
from crabwise.core.methods.shared import references
from crabwise.core.methods.shared.species_presets import PACIFIC_COD


def compute(inputs: Inputs[DietSettings]) -> Steps[Result]:
    sheets, settings = inputs.sheets, inputs.settings
    followed = choose_prey(sheets, settings)
    spellings = [name for prey in followed for name in prey.spellings]
    stomachs = read_stomachs(sheets["stomachs"], spellings, settings)
    groups = PreyGroups(sheets["prey_groups"])
    yield Progress()
    diet = yield from rescale_progress(analyse_whole_diet(stomachs, groups, settings), 0, 0)
    measured = MeasuredAnimals(sheets, diet.years.tolist(), settings)
    relations = measured.relate_sizes(followed, groups)
    omissions = measured.list_omissions(followed)
    whole = _present_whole_diet(diet, stomachs, relations, omissions, groups, inputs)
    if not followed:
        return replace(
            whole,
            notes=[*whole_diet_wording.support_notes(diet), *whole.notes, NO_PREY_CHOSEN()],
        )
    every = []
    for at, prey in enumerate(followed):
        yield Progress(start := at / len(followed))
        hauls = stomachs.hauls_for(prey.spellings, settings)
        steps = analyse_diet(prey, hauls, sheets, measured, settings)
        every.append((yield from rescale_progress(steps, start, (at + 1) / len(followed))))
    return _present_prey(every, whole, stomachs, relations, omissions, inputs)


def _present_whole_diet(
    diet: WholeDiet,
    stomachs: Stomachs,
    relations: Sequence[SizeRelation],
    omissions: Sequence[SizeOmission],
    groups: PreyGroups,
    inputs: Inputs[DietSettings],
) -> Result:
    """The result while no prey is followed."""
    settings, totals = inputs.settings, stomachs.hauls.totals
    main_prey, *every_prey = whole_diet_tables(diet, settings)
    drawn = whole_diet_figures(diet, settings)
    if stomachs.hauls.has_position.any():
        drawn["stations"] = LazyFigure.of(map_stations, stomachs.hauls, settings)
    if relations:
        names = [each.prey for each in relations]
        drawn["predator_size"] = LazyFigure.each(draw_relation, names, relations)
    sheets = (inputs.sheets[name] for name in ("stomachs", "prey_sizes", "survey_sizes"))
    unused_rows = groups.find_unused(name for data in sheets for name in data.every_row["prey"])
    grouping = find_grouping(stomachs, groups)
    return Result(
        whole_diet_wording.answer(diet),
        {field.name: int(getattr(totals, field.name).sum()) for field in tables.VALUES[:2]},
        [
            main_prey,
            tables.sampling_table(stomachs.hauls, settings),
            slopes_table(relations),
            *grouping_tables(grouping, groups),
            *every_prey,
        ],
        drawn,
        [
            *stomachs.notes,
            *grouping_notes(grouping, groups, settings.prey),
            *notes.omission_notes(omissions),
            *whole_diet_wording.table_notes(diet, unused_rows),
        ],
        whole_diet_wording.key_estimates(diet),
        unused_settings=("predator_a", "predator_b"),
        unused_sheets=("survey_sizes", "predator_catches", "predator_sizes"),
        offers=whole_diet_wording.offer_prey(diet),
        main_figure="composition",
        main_table="main_prey",
        further_report_tables=["size_slopes"] * bool(relations),
        report_figures=("composition", "ranking"),
        procedure=partial(
            prose.describe_whole_diet, bool(groups), bool(relations), omissions, settings
        ),
    )


def _present_prey(
    every: Sequence[DietFindings],
    whole: Result,
    stomachs: Stomachs,
    relations: Sequence[SizeRelation],
    omissions: Sequence[SizeOmission],
    inputs: Inputs[DietSettings],
) -> Result:
    sheets, settings, tally = inputs.sheets, inputs.settings, stomachs.tally
    has_catches = len(sheets["predator_catches"]) > 0
    own_tables, own_notes = {}, {}
    for findings in every:
        diet, groups = tables.diet_tables(findings, stomachs, settings)
        overall = tables.overall_table(findings, settings)
        own_tables[findings.prey.name] = [diet, overall, groups, *comparison_tables(findings)]
        own_notes[findings.prey.name] = [
            *notes.support_notes(findings),
            *notes.position_notes(findings, settings),
            *notes.group_notes(findings, settings, has_catches),
            *notes.occurrence_notes(findings.occurrence),
        ]
    stacked = [
        stack_tables(dict(zip(own_tables, alike, strict=True)))
        for alike in zip(*own_tables.values(), strict=True)
    ]
    # The two long lists of every prey come last.
    found = [*stacked[:3], *whole.tables[:-2], *stacked[3:], *whole.tables[-2:]]
    # The power also splits a survey's biomass between the size groups.
    unused = [] if tally.has_unweighed else ["predator_a", *["predator_b"] * (not has_catches)]
    is_grouped = len(sheets["prey_groups"]) > 0
    return Result(
        " ".join([wording.answer(every, settings), *wording.describe_relations(relations)]),
        {field.name: int(getattr(tally.totals, field.name).sum()) for field in tables.VALUES},
        found,
        {**whole.figures, **figures.prey_figures(every, stacked[0], settings)},
        [
            *name_prey_in_notes(own_notes),
            *notes.averaging_notes(every),
            *notes.counting_notes(stacked[2]),
            *whole.notes,
            *name_notes([each.prey for each in every], sheets),
            *area_notes(every, settings),
            *notes.measured_notes(every),
        ],
        wording.key_estimates(every),
        unused_settings=unused,
        unused_sheets=() if has_catches else ("predator_sizes",),
        main_figure="years",
        main_table="overall",
        further_report_tables=[
            t.name for t in found if t.name in ("main_prey", "tests") and len(t)
        ],
        report_figures=("years", "maps") if len(every) > 1 else (),
        procedure=partial(
            prose.describe_procedure, every, tally, found, is_grouped, omissions, settings
        ),
    )


METHOD = Method(
    name="diet",
    assumptions="The hauls are a fair sample of the predators, and each kind of prey is digested "
    "and recognised about as readily as the rest. Hard shells linger, which can overstate crabs.",
    describe_data=prose.describe_data,
    aim=prose.AIM,
    references=(references.LIVINGSTON, references.CLOPPER, references.RAO_SCOTT),
    compute=compute,
    has_subject_species=False,
    study=STOMACH_SURVEY,
    sheets=SHEETS,
    settings_type=DietSettings,
    common_settings=("prey", "separate", "size_breaks", "averaging"),
    setting_figures={
        "size_breaks": "years",
        "prey_shown": "composition",
        **dict.fromkeys(
            ("area_rule", "longest_side_km", "areas", "area", "overlay", "year_lines"), "map"
        ),
    },
    next_steps=(
        NextStep(
            "Work out how many are eaten (consumption)",
            "consumption",
            "groups",
            applies=lambda result: "years" in result.figures,
            is_prominent=True,
        ),
    ),
    values=tables.VALUES,
    tables=(
        *map(with_prey, (tables.DIET, tables.OVERALL, tables.GROUPS)),
        MAIN_PREY,
        tables.SAMPLING,
        SIZE_SLOPES,
        GROUPED,
        UNGROUPED,
        *map(with_prey, COMPARISON_TABLES),
        RANKING,
        COMPOSITION,
    ),
    figures=figures.TITLES,
    report_figures=("years", "map"),
    data_series=figures.DATA_SERIES,
    example=Example(
        "Simulated data",
        {sheet.name: f"simulated-{sheet.name.replace('_', '-')}.csv" for sheet in SHEETS[:-1]},
        {"prey": ("Tanner crab",)},
        species={"predator": PACIFIC_COD},
    ),
)
