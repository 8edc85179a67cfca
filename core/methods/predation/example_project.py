"""Livingston's (1989) study as a project: its printed tables, and simulated stomachs."""

from crabwise.core.analysis.example_project import (
    ExampleAnalysis,
    ExampleAnswer,
    ExampleFigure,
    ExampleProject,
    ExampleTable,
)

_KING, _TANNER, _SNOW = "Red king crab", "Tanner crab", "Snow crab"
_DIET, _FROM_DIET = "Three crabs in the diet", "Eaten by the simulated cod"
_RATIONS, _EATEN = "Daily rations", "Crabs eaten"
_KING_STOCK, _YOUNG = "King crab removed", "Young crabs removed"
_PRINTED = "Data from Livingston 1989"
_COD = {"predator": "Pacific cod"}
_ICE_EDGES = {
    year: [[(-177, north + 1.6), (-171, north + 0.5), (-166, north), (-162.5, min(north, 58.4))]]
    for year, north in (("1981", 59.4), ("1984", 58.0), ("1985", 57.0))
}
_BY_SIZE = ("year", "size_group")

PROJECT = ExampleProject(
    "Pacific cod eating three crabs: a worked example, partly simulated",
    "Simulated data",
    "This follows Livingston's (1989) study of cod in the eastern Bering Sea in 1981, 1984 and "
    "1985. The paper prints no stomachs, so the stomachs, prey sizes, surveys and ice edges here "
    "are simulated, and what comes of them is no finding about real crabs. The rations, tonnes and "
    "king crab stock are worked out from the paper's printed inputs. Each figure and table is "
    "introduced by the one in that paper to which it answers.",
    (
        ExampleAnalysis(
            _DIET,
            "diet",
            {
                "stomachs": "simulated-three-crabs-stomachs.csv",
                "prey_sizes": "simulated-three-crabs-sizes.csv",
                "survey_sizes": "simulated-three-crabs-survey.csv",
                "predator_catches": "simulated-three-crabs-catches.csv",
                "predator_sizes": "simulated-three-crabs-lengths.csv",
            },
            {"prey": (_KING, _TANNER, _SNOW), "separate": True, "year_lines": _ICE_EDGES},
            species=_COD,
        ),
        ExampleAnalysis(_FROM_DIET, "consumption", fed_by={"groups": (_DIET, "groups")}),
        ExampleAnalysis(
            _RATIONS,
            "consumption",
            {"groups": "published-rations.csv"},
            species=_COD,
            origin=_PRINTED,
        ),
        ExampleAnalysis(
            _EATEN,
            "consumption",
            {"groups": "published-groups.csv", "prey_sizes": "simulated-crab-sizes.csv"},
            species=_COD,
            origin=f"{_PRINTED}, with simulated prey sizes",
        ),
        ExampleAnalysis(
            _KING_STOCK,
            "impact",
            {"years": "published-years.csv"},
            {"unit": "numbers"},
            origin=_PRINTED,
        ),
        ExampleAnalysis(
            _YOUNG, "impact", {"years": "simulated-crab-survivors.csv"}, {"unit": "numbers"}
        ),
    ),
    {
        "The samples": (
            "The paper's Table 1 lists the hauls and stomachs, and its Figure 1 maps them.",
            ExampleTable(_DIET, "sampling"),
            ExampleFigure(_DIET, "stations"),
        ),
        "Where the crabs were eaten": (
            ExampleAnswer(_DIET),
            "The paper's Figure 2 maps whole king crabs and their legs in each year, as the top "
            "row does here, and its Figure 3 the other two crabs. The dotted line is the ice edge.",
            ExampleFigure(_DIET, "maps", "All the prey"),
        ),
        "Differences by year and size of cod": (
            "The paper's Table 2 takes the stomachs as independent, as the first of these tables "
            "does. The second allows for their coming in hauls.",
            ExampleTable(_DIET, "steps"),
            ExampleTable(_DIET, "haul_steps"),
            "Its Figure 4 gives each crab's share by weight and its occurrence.",
            ExampleFigure(_DIET, "years"),
        ),
        "Sizes and sexes": (
            "The paper's Figures 5 and 6 set the widths that were eaten beside those surveyed.",
            ExampleFigure(_DIET, "sizes_by_year", _TANNER),
            ExampleFigure(_DIET, "sizes_by_year", _SNOW),
            "Its Table 3 does the same for the share of females. These tests allow for the hauls.",
            ExampleTable(
                _DIET,
                "haul_sex_ratios",
                ("prey", "year", "n", "females", "p", "survey_n", "survey_females", "survey_p"),
            ),
        ),
        "How much the cod ate": (
            ExampleAnswer(_EATEN),
            "The paper's Table 4 works out the daily rations. From its inputs, each here is within "
            "0.02 of the printed one.",
            ExampleTable(
                _RATIONS,
                "groups",
                (
                    *_BY_SIZE,
                    *("predator_weight_g", "prey_weight_g", "content_g", "temperature"),
                    "ration_percent",
                ),
                "Daily rations of the cod, as a percentage of body weight, and their inputs.",
            ),
            "Its Tables 5, 6 and 7 give what was eaten of each crab, from the printed rations. The "
            "numbers here rest on simulated sizes, and the king crab has none.",
            ExampleTable(
                _EATEN,
                "groups",
                ("prey", *_BY_SIZE, "biomass_t", "percent_weight", "consumed_t", "eaten"),
                "Weight and number of each crab eaten by each size group of cod.",
            ),
            "Its Figures 7 and 8 divide those numbers by age.",
            ExampleFigure(_EATEN, "ages", _TANNER),
            ExampleFigure(_EATEN, "ages", _SNOW),
        ),
        "Temperature": (
            "The paper's Figure 9 compares the water where snow crab was and was not eaten.",
            ExampleFigure(_DIET, "temperature", _SNOW),
        ),
        "What it means for the stocks": (
            ExampleAnswer(_KING_STOCK),
            "The paper's Figure 10 sets the king crabs eaten beside the stock of females. The "
            "stock of 1984 is worked back from the 2.8 % that the paper gives as removed.",
            ExampleFigure(_KING_STOCK, "years"),
            ExampleAnswer(_YOUNG),
            "Its Figures 11 and 12 set the crabs eaten at age 1 beside those surveyed at age 3. "
            "These numbers are simulated so as to give its percentages.",
            ExampleFigure(_YOUNG, "survivors", f"{_TANNER}, age 1"),
            ExampleFigure(_YOUNG, "survivors", f"{_SNOW}, age 1"),
        ),
        "Beyond the paper": (
            "The paper shows neither the rest of the diet nor prey size against cod size.",
            ExampleFigure(_DIET, "composition"),
            ExampleTable(_DIET, "main_prey"),
            ExampleFigure(_DIET, "predator_size", _SNOW),
        ),
    },
)
