"""What `diet` and `consumption` leave out, borrow or share, and whether they say so."""

import re

import numpy as np
import pandas as pd
import pytest

from crabwise.core.analysis.emphasis import split_lead
from crabwise.core.analysis.rendering import choose_hatch
from crabwise.core.project.figures import draw_figure
from crabwise.core.project.report import FigureRef
from crabwise.core.report.methods_section import write_methods
from support.coverage import Sample, build_analysis, run_sample
from support.stomach_tables import example, stomachs

pytestmark = pytest.mark.validation
TANNER, POLLOCK = "Chionoecetes bairdi (Tanner crab)", "Gadus chalcogrammus (walleye pollock)"


class Study:
    def __init__(self, method, settings=(), **tables):
        sheets = {
            name: pd.DataFrame(table).astype(object).fillna("").to_dict("list")
            for name, table in tables.items()
        }
        quick = {"replicates": 100} if method == "diet" else {}
        sample = Sample(sheets, {}, quick | dict(settings), {"groups": "stomachs"})
        self.project, self.analysis = build_analysis(method, sample)
        self.result = run_sample(method, sample)
        self.notes = {note.kind.name: note for note in self.result.notes}

    @property
    def methods(self):
        return " ".join(write_methods(self.project, self.analysis, self.result).paragraphs)

    def table(self, name):
        return pd.DataFrame(self.result.table(name).records())

    def figure(self, name):
        return draw_figure(self.project, FigureRef(self.analysis.id, name), self.result)


@pytest.fixture(scope="module")
def cod(public_data):
    names = {"YEAR": "year", "HAULJOIN": "haul", "PREDJOIN": "stomach", "TWT": "prey_weight"}
    names |= {"PRED_LEN": "predator_length", "PREY_NAME": "prey", "CNT": "prey_count"}
    names |= {"RLAT": "latitude", "RLONG": "longitude", "PRED_NAME": "predator"}
    names |= {"GEAR_TEMP": "temperature"}
    rows = pd.read_csv(next((public_data / "stomachs").glob("GOA_cod*")))
    return rows[list(names)].rename(columns=names).query("predator_length >= 30")


@pytest.fixture(scope="module")
def two_prey(cod):
    return Study("diet", {"prey": (TANNER, POLLOCK), "separate": True}, stomachs=cod)


def test_the_caution_on_averaging_quotes_the_widest_gap_as_its_button_gives_it(cod, two_prey):
    pooled = 100 * cod.prey_weight[cod.prey == POLLOCK].sum() / cod.prey_weight.sum()
    text = two_prey.notes["few-stomachs-in-squares"].text
    assert f"For {POLLOCK} the mean of squares is 11.2 %, against {pooled:.1f} % when all" in text
    assert text.endswith(f"The gap is smaller for {TANNER}.")


def test_uncounted_food_is_told_in_the_diet_and_cautions_the_ration(cod, two_prey):
    food, groups = cod.query("prey_weight > 0"), two_prey.table("groups")
    plain = 100 * (~(food.prey_count > 0)).groupby([food.year, food.predator_length >= 60]).mean()
    assert list(groups.uncounted_percent) == pytest.approx([*plain, *plain])
    gap = (
        "30–59 cm, 74 % have no count in 2019, against 7 % in 2009. The mean weight of one prey "
        "item rests on the counted records alone, and is 2.82 g in 2019 against 0.348 g in 2009."
    )
    assert gap in two_prey.notes["food-uncounted"].text
    rows = groups.assign(biomass_t=1000, temperature=5)
    eaten = Study("consumption", groups=rows)
    assert (note := eaten.notes["food-uncounted"]).level == "caution"
    assert gap in note.text
    assert "recorded as Gadus macrocephalus (Pacific cod)" in eaten.methods
    assert "food-uncounted" not in Study("consumption", note.remedy.settings, groups=rows).notes
    assert "food-uncounted" not in Study("consumption", groups=rows.query("year < 2017")).notes


def test_the_report_shows_what_its_methods_describe_and_maps_every_prey(two_prey):
    assert two_prey.result.further_report_tables == ["main_prey", "tests"]
    steps = two_prey.table("haul_steps").query("term != 'goodness of fit'")
    occurrence = two_prey.table("tests").query("comparison.str.startswith('Occurrence')")
    assert sorted(occurrence.smallest_p) == sorted(steps.p)
    assert two_prey.result.figures["maps"].subjects == ("All the prey", TANNER, POLLOCK)


def grouped(rows, **settings):
    meal = {"Fish eggs": 2, "Cod (fish)": 2, "Bony fish": 2, "Flatfish": 3, "Capelin": 5}
    meal |= {"Crab": 4, "Pink shrimp": 1, "Fishery offal": 1}
    table = stomachs(*[meal] * 20, haul=np.arange(20), predator_weight=900)
    groups = {"prey": list(rows), "group": list(rows.values())}
    return Study("diet", settings, stomachs=table, prey_groups=groups)


def test_groups_say_what_they_took_and_what_they_missed():
    study = grouped({"fish": "Fish", "crabs": "Crabs"})
    assert study.result.answer.startswith("Among 1 group and 5 ungrouped kinds of prey")
    assert set(study.table("grouped_prey").prey) == {"Fish eggs", "Cod (fish)", "Bony fish"}
    assert list(study.table("ungrouped_prey").percent_weight) == [25, 20, 15, 5, 5]
    assert [note.kind.name for note in study.result.caveats] == [
        "prey-nearly-grouped",
        "prey-ungrouped",
    ]
    assert "“Fish” leaves out prey called “flatfish”, which make up 15.0 %" in study.result.caveat
    assert "“Crabs” leaves out prey called “crab”" in study.result.caveat
    assert "70.0 % of the food, led by Capelin at 25.0 %" in study.result.caveat
    assert "“Fish”, names with “fish”; “Crabs”, names with “crabs”." in study.methods
    whole = grouped({"fish": "Fish", "flatfish": "Fish", "capelin": "Fish", "crab": "Crabs"})
    assert whole.result.verdict == "ok"
    assert grouped({"fish": "Fish"}, prey="Crab").notes["prey-ungrouped"].level == "info"


def test_a_group_keeps_its_colour_as_others_are_added():
    rows, seen = {}, {}
    for word in ("crab", "shrimp", "fish", "capelin", "flatfish"):
        rows[word] = f"All {word}"
        bars = grouped(rows).figure("composition").panels[0].marks
        for bar in (bar for bar in bars if bar.group in rows.values()):
            assert seen.setdefault(bar.group, bar.colour) == bar.colour
    assert len({choose_hatch(colour) for colour in list(seen.values())[1:]}) == 4


def test_measured_prey_of_years_without_stomachs_are_counted_out():
    sizes = example("simulated-three-crabs-sizes")
    rows = example("simulated-three-crabs-stomachs").query("year == 1985")
    study = Study("diet", {"prey": "Snow crab"}, stomachs=rows, prey_sizes=sizes)
    crabs = sizes.query("prey == 'Snow crab'")
    told = f"Of {len(crabs):,} measured Snow crab, {(crabs.year < 1985).sum()}"
    assert study.notes["measured-prey-left-out"].text.startswith(f"{told} are left out")
    assert re.search(f"{told} were left out.*? in 1981 and 1984", study.methods)
    slope = np.polyfit(*crabs.query("year == 1985")[["predator_length", "width"]].T.to_numpy(), 1)
    assert f"ate larger prey: each cm of length added {slope[0]:.3f} mm" in study.result.answer


@pytest.mark.parametrize(
    ("south", "north", "expected"),
    [(54.5, 56.5, set()), (45, 56.5, {"area-unsampled"}), (54.5, 64, {"area-on-land"})],
)
def test_an_area_drawn_over_land_or_unsampled_water(south, north, expected):
    x, y = np.mgrid[-148:-145.9:0.5, 54.5 : min(north, 60) + 0.1 : 0.5].reshape(2, -1)
    meals = [{"Crab": 1 + at % 3, "Worm": 2} for at in range(len(x))]
    table = stomachs(*meals, year=2020, haul=np.arange(len(x)), longitude=x, latitude=y)
    box = [[(-148, south), (-146, south), (-146, north), (-148, north)]]
    study = Study("diet", {"prey": "Crab", "areas": {"Crab, 2020": [box]}}, stomachs=table)
    assert {name for name in study.notes if name.startswith("area-")} == expected
    size = re.search(r"For Crab we outlined the area by hand: ([0-9,]+) km² in 2020", study.methods)
    assert f"Consumption area, {size[1]} km²" in [
        m.label for m in study.figure("map").panels[0].marks
    ]
    if "area-on-land" not in expected:
        sphere = 6371**2 * np.radians(2) * np.ptp(np.sin(np.radians([south, north])))
        assert float(size[1].replace(",", "")) == pytest.approx(sphere, rel=0.01)


def predators(prey, **columns):
    rows = {"year": 2020, "size_group": "60+", "prey": prey, "biomass_t": 1000.0}
    return pd.DataFrame(rows | {"percent_weight": 10, "days": 100, "ration_percent": 1} | columns)


@pytest.mark.parametrize("widths", [(20, 30), (5, 90)], ids=["bars", "points"])
def test_borrowed_years_are_named_and_marked(widths):
    sizes = {"year": [1990] * 40 + [2020] * 40, "width": [widths[0]] * 39 + [*widths] * 20 + [20]}
    rows = predators(["Tanner crab"] * 2, year=[2020, 2021])
    study = Study("consumption", groups=rows, prey_sizes=sizes)
    told = (
        "No Tanner crab was measured in 2021, so we used the widths of those measured in 1990 and"
    )
    assert told in study.notes["prey-sizes-of-other-years"].text
    assert told in study.methods
    assert study.table("years").sizes_from.notna().tolist() == [False, True]
    (panel,) = study.figure("ages").panels
    assert list(panel.x.categories) == ["2020", "2021*"]
    drawn = [mark for mark in panel.marks if hasattr(mark, "y")]
    opened = {
        (round(x), getattr(m, "pale", 0) or getattr(m, "hollow", False)) for m in drawn for x in m.x
    }
    assert opened == {(0, False), (1, True)}


def test_each_of_several_prey_needs_its_own_weights():
    prey = ["Tanner crab", "Pollock", "Pollock"]
    sizes = {"prey": prey[:2] * 20, "width": [20, 100] * 20}
    rows, pair = predators(prey, year=[2020, 2020, 2021]), {"weight_a": 0.001, "weight_b": 3}
    crab = 0.00027 * 20**3.022134

    def weights(study):
        return list(study.table("groups").mean_weight_g.fillna(0))

    shared = Study("consumption", pair, groups=rows, prey_sizes=sizes)
    assert weights(shared) == pytest.approx([crab, 0, 0])
    assert shared.notes["one-set-of-prey-constants"].remedy.column == "weight_a"
    typed = rows.assign(weight_a=[None, None, 1e-5], weight_b=[None, None, 3])
    own = Study("consumption", groups=typed, prey_sizes=sizes)
    assert weights(own) == pytest.approx([crab, 10, 10])
    assert "We entered those for “Pollock” ourselves. The others are NOAA's" in own.methods
    half = Study("consumption", groups=rows.assign(weight_a=1.0), prey_sizes=sizes)
    assert weights(half) == pytest.approx([crab, 0, 0])
    assert "only count together" in half.result.caveat
    assert weights(Study("consumption", pair, groups=rows[1:], prey_sizes=sizes)) == [1000, 1000]
    both = Study("consumption", groups=typed[::2].assign(year=2020), prey_sizes=sizes)
    assert "10.0 million" in both.result.answer.partition("The number eaten was")[2]


@pytest.mark.parametrize(
    ("rows", "where", "expected"),
    [
        ("2020,60+,A,500\n2020,60+,B,\n2020,60+,C,", (), [500, 500, 500]),
        ("2020,60+,A,500\n2020,60+,B,", ("--where=prey=B",), [500]),
        ("2020,60+,A,500\n2020,60+,B,700\n2020,60+,C,", (), [500, 700]),
        ("2020,60+,A,500\n2021,60+,B,\n2020,30-59,B,", (), [500]),
        ("2020,,A,500\n2020,,A,\n2020,,B,", (), [500]),
    ],
)
def test_one_biomass_serves_the_other_prey_of_the_same_predators(cli, rows, where, expected):
    text = "".join(f"{row},10,1\n" for row in rows.split())
    path = cli.file(f"year,size_group,prey,biomass_t,percent_weight,ration_percent\n{text}")
    found = cli.json("consumption", path, "--skip-bad-rows", *where)["tables"]["groups"]
    assert [row["biomass_t"] for row in found] == expected


def test_a_reconstructed_stock_cites_its_source():
    study = Study("impact", years={"year": [2001], "eaten": [5], "survivors": [15]})
    cited = write_methods(study.project, study.analysis, study.result).references
    assert [work.split()[0] for work in cited] == ["Forney", "Livingston"]


def test_each_share_says_what_it_is_of_and_the_answer_says_where(cod):
    tanner = Study("diet", {"prey": (TANNER,)}, stomachs=cod)
    whole = tanner.table("main_prey").set_index("prey").loc[TANNER]
    limits = f"{whole.percent_weight_low:.2f}–{whole.percent_weight_high:.1f}"
    lead, rest = split_lead(tanner.result.answer)
    assert lead.endswith(f"and made up 8.86 % ({limits}) of all their food by weight.")
    assert rest.startswith("It was eaten at 408 of 1,185 hauls, mostly from 165.1°W to 149.2°W")
    assert "where it was eaten, its mean share over 20-mile squares was 13.4 %" in rest
    for text in (tanner.result.table("overall").note, tanner.figure("years").caption):
        assert "is the mean over 20-mile squares in the area where the prey was eaten" in text
    assert "maps" in tanner.result.report_figures
    differing = tanner.table("temperatures").query("p < 0.05")
    assert list(differing.eaten < differing.uneaten) == [True] * 4
    by_year, _, by_temperature = tanner.table("tests").direction
    assert by_year.endswith("lowest in 2015")
    assert by_temperature == "colder where eaten in 4"


def test_several_prey_have_their_shares_of_all_the_food_too(two_prey):
    assert "all their food by weight was 8.86 % (7.21–10.7) for Chion" in two_prey.result.answer
