"""The values and tables of `popan`."""

from crabwise.core.analysis.table import Field, Table, TableSpec, standard_error, with_interval
from crabwise.core.methods.recapture.captures.tables import OCCASION_FIELDS
from crabwise.core.methods.recapture.models.model_tables import models_spec, models_table
from crabwise.core.methods.recapture.popan.inputs import Flow
from crabwise.core.methods.recapture.popan.settings import WORDS
from crabwise.core.methods.recapture.population import POPULATION

TOTAL = Field("super_population", "Animals in all", "animals", help="All that were ever there.")
_RECRUITS = Field("recruits", "Arrivals", "animals", help="Since the occasion before.")
_GROUP = Field("group", "Group", "text", optional=True)
VALUES = (*with_interval(TOTAL), standard_error(TOTAL, label="Standard error"))
MODELS = models_spec(WORDS, *VALUES)
TOTALS = TableSpec(
    "totals",
    "Animals in all",
    (_GROUP, Field("caught", "Caught", "exact"), *VALUES),
    key=("group",),
    caption="The animals caught, and all that used the site during the study.",
    report_fields=("group", "caught", TOTAL.name),
)
OCCASIONS = TableSpec(
    "occasions",
    "On each occasion",
    (
        _GROUP,
        *OCCASION_FIELDS,
        *with_interval(POPULATION),
        standard_error(POPULATION),
        *with_interval(_RECRUITS),
        standard_error(_RECRUITS),
    ),
    key=("group", "occasion"),
    caption="The population on each occasion, and the animals that had arrived since the last.",
    report_fields=("group", "occasion", "date", "population", "recruits"),
)


def tables(flow: Flow) -> list[Table]:
    study, count = flow.fitted.study, len(flow.by_model.value)
    names = ["All", *study.captures.groups] if len(flow.seen) > 1 else [None]
    blocks = [
        {"group": name, "population": flow.population[at], "recruits": flow.recruits[at]}
        | study.occasion_columns
        for at, name in enumerate(names)
    ]
    note = "Averaged over the models, with log-normal 95 % intervals."
    return [
        TOTALS.from_columns(
            {"group": names, "caught": flow.seen, TOTAL.name: flow.total}, note=note
        ),
        OCCASIONS.from_blocks(
            blocks, f"{note} The first arrivals are those that were there already."
        ),
        models_table(
            flow.fitted, MODELS, [{TOTAL.name: flow.by_model.at(at)} for at in range(count)]
        ),
    ]
