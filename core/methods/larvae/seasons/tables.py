"""The tables of `larvae`, as declared."""

from dataclasses import replace

from crabwise.core.analysis.table import Field, Table, TableSpec, in_section, with_interval


def _days(name: str, label: str) -> Field:
    return Field(name, label, "animals", "days")


def _ranges(*quantities: tuple[str, str]) -> list[Field]:
    return [
        _days(f"{name}_{end}", f"{label}, {word}")
        for name, label in quantities
        for end, word in (("from", "least"), ("to", "most"))
    ]


def _with_years(name: str, label: str, unit: str) -> list[Field]:
    return [
        field
        for end, word in (("min", "least"), ("max", "most"))
        for field in (
            Field(f"{end}_{name}", f"{label}, {word}", "animals", unit),
            Field(f"{end}_{name}_years", "In", "text"),
        )
    ]


_STATION, _YEAR = Field("station", "Station", "text"), Field("year", "Season", "exact")
_MEASURE = Field("measure", "Record", "text")
SEASONS = Field("seasons", "Seasons", "exact")
MEAN_DAYS = _days("mean_days", "Hatch to settlement")
MEGALOPA = _days("megalopa_days", "As megalopa")
SURVIVAL = Field("survival", "Survival", help="The share of hatched larvae that settle.")
WITHOUT_D2 = Field(
    "survival_without_d2",
    "Survival without natural mortality",
    "share",
    help="If only temperature and salinity killed.",
)
KILLED = Field("killed_cohorts", "Cohorts killed outright", "exact")
UNFINISHED = Field("unfinished_cohorts", "Unfinished cohorts", "exact")
_SCENARIO = (
    Field("warming", "Warming", "exact", "°C"),
    Field("freshening", "Freshening", "exact", "ppt"),
    Field("hatch_shift", "Later hatch", "exact", "days"),
)

YEARS = TableSpec(
    "years",
    "By season",
    (
        _STATION,
        _YEAR,
        *in_section(
            "Settlement and survival",
            MEAN_DAYS,
            SURVIVAL,
            Field("mean_settlement", "Mean settlement", "date"),
            Field("first_settlement", "First", "date"),
            Field("last_settlement", "Last", "date"),
            WITHOUT_D2,
        ),
        *in_section(
            "Spread of durations",
            _days("min_days", "Shortest"),
            _days("max_days", "Longest"),
            Field("cv_percent", "CV", "score", "%"),
            MEGALOPA,
            _days("megalopa_min_days", "As megalopa, shortest"),
            _days("megalopa_max_days", "As megalopa, longest"),
        ),
        *in_section(
            "What each rests on",
            Field("cohorts", "Cohorts", "exact"),
            KILLED,
            UNFINISHED,
            Field("observed", "Temperatures observed", "share"),
            Field("salinity_observed", "Salinities observed", "share", optional=True),
        ),
    ),
    key=("station", "year"),
)
STATIONS = TableSpec(
    "stations",
    "By station",
    (
        _STATION,
        SEASONS,
        *(
            field
            for section, measure in (
                ("Larval period", MEAN_DAYS),
                ("Megalopal period", MEGALOPA),
                ("Survival", SURVIVAL),
            )
            for field in in_section(
                section,
                *with_interval(measure),
                replace(measure, name=f"{measure.name}_sd", label="SD between seasons"),
                Field(f"{measure.name}_snk", "SNK group", "text", optional=True),
            )
        ),
        *in_section("Survival", WITHOUT_D2),
    ),
    key=("station",),
)
ANOVA = TableSpec(
    "anova",
    "Do stations differ? (ANOVA)",
    (
        Field("response", "Seasonal means of", "text"),
        Field("f", "F", "score"),
        Field("df", "df", "exact"),
        Field("residual_df", "Residual df", "exact"),
        Field("p", "p", "p"),
    ),
    key=("response",),
)
WITHIN_YEARS = TableSpec(
    "within_years",
    "Variation within seasons",
    (
        _STATION,
        SEASONS,
        *_with_years("spread", "Spread", "days"),
        *_with_years("cv", "CV", "%"),
        *_with_years("megalopa_spread", "Spread as megalopa", "days"),
    ),
    key=("station",),
)
AMONG_YEARS = TableSpec(
    "among_years",
    "Variation among seasons",
    (
        _STATION,
        SEASONS,
        Field("variability_percent", "Variability index", "animals", "%", "Range over midpoint."),
        *in_section(
            "Larval period", *_ranges(("mean", "Means"), ("min", "Minima"), ("max", "Maxima"))
        ),
        *in_section(
            "Megalopal period",
            *_ranges(("megalopa", "Means"), ("megalopa_min", "Minima"), ("megalopa_max", "Maxima")),
        ),
    ),
    key=("station",),
)
SCENARIOS = TableSpec(
    "scenarios",
    "Scenarios side by side",
    (
        _STATION,
        Field("scenario", "Scenario", "text"),
        *with_interval(MEAN_DAYS),
        *with_interval(SURVIVAL),
        Field("mean_settlement", "Mean settlement", "text"),
        WITHOUT_D2,
        SEASONS,
        *_SCENARIO,
    ),
    key=("station", "scenario"),
)
COHORTS = TableSpec(
    "cohorts",
    "Every cohort",
    (
        _STATION,
        _YEAR,
        Field("hatched", "Hatched", "date"),
        Field("settled", "Settled", "date"),
        Field("days", "Age", "exact", "days"),
        Field("fate", "Fate", "text"),
        replace(SURVIVAL, help=""),
        WITHOUT_D2,
        Field("killed_on", "Killed on", "date", optional=True),
    ),
    key=("station", "hatched"),
)
LETHAL_DAYS = TableSpec(
    "lethal_days",
    "Lethal days",
    (
        _STATION,
        Field("date", "Date", "date"),
        Field("temperature", "Temperature", "animals", "°C"),
        Field("salinity", "Salinity", "animals", "ppt"),
        KILLED,
        Field("observed", "Observed", "flag"),
        Field("spike", "A spike", "flag"),
    ),
    key=("station", "date"),
)
SKIPPED = TableSpec(
    "skipped", "Skipped seasons", (_STATION, _YEAR, Field("reason", "Why", "text")), YEARS.key
)
RECORDS = TableSpec(
    "records",
    "The records",
    (
        _STATION,
        _MEASURE,
        Field("first", "From", "date"),
        Field("last", "To", "date"),
        Field("readings", "Readings", "exact"),
        Field("observed_days", "Days observed", "exact"),
        Field("interpolated_days", "Days interpolated", "exact"),
        Field("calendar_mean_days", "Days from the calendar mean", "exact"),
        Field("mean", "Mean of days observed", "score"),
        Field("min", "Lowest day", "score"),
        Field("max", "Highest day", "score"),
    ),
    key=("station", "measure"),
)
GAPS = TableSpec(
    "gaps",
    "Gaps that were filled",
    (
        _STATION,
        _MEASURE,
        Field("first", "From", "date"),
        Field("last", "To", "date"),
        Field("days", "Days", "exact"),
        Field("filled", "Filled with", "text"),
    ),
    key=("station", "measure", "first"),
)
SPIKES = TableSpec(
    "spikes",
    "Spikes",
    (
        _STATION,
        _MEASURE,
        Field("date", "Date", "date"),
        Field("value", "That day", "score"),
        Field("before", "Day before", "score"),
        Field("after", "Day after", "score"),
    ),
    key=("station", "measure", "date"),
)
SWEEP = TableSpec(
    "sweep",
    "Sweep",
    (_STATION, _SCENARIO[0], _SCENARIO[2], MEAN_DAYS, SURVIVAL, WITHOUT_D2, SEASONS),
    key=("station", "warming", "hatch_shift"),
)
TABLES = (
    *(SWEEP, YEARS, STATIONS, ANOVA, WITHIN_YEARS, AMONG_YEARS, SCENARIOS, COHORTS, LETHAL_DAYS),
    *(SKIPPED, RECORDS, GAPS, SPIKES),
)


def marked_as_assumed(table: Table) -> Table:
    """So that the mark goes with survival wherever the table is pasted."""
    fields = (
        replace(field, unit="assumed") if field.name.startswith(("survival", "killed_c")) else field
        for field in table.fields
    )
    return replace(table, fields=tuple(fields))
