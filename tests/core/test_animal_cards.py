"""Cards, second tags and fishers' returns, against a plain reading of the log."""

import numpy as np
import pytest

from crabwise.core.common.steps import finish
from crabwise.core.importers.files import import_file
from crabwise.core.importers.grid import ReadOptions
from crabwise.core.methods.registry import method_named
from crabwise.core.methods.shared.capture_log.card import card_in_hand, card_of_tag
from crabwise.core.methods.shared.capture_log.readings import recognise_reading
from crabwise.core.methods.shared.capture_log.tally import review_log

DOUBLE = """date,tag,second tag,size,fate
2024-05-01,A1,B1,80,
2024-05-01,A2,B2,90,
2024-06-01,,B1,81,
2024-07-01,A7,B1,95,
2024-08-01,A7,,95,returned
2024-08-01,A2,,90,
"""


@pytest.fixture
def log(cli):
    def read(text):
        spec = method_named("catch-rate").sheets[0]
        return finish(import_file(cli.file(text), spec, ReadOptions())).bound

    return read


def card_at(bound, position):
    texts = {column.heading.id: column.cells[position] for column in bound.sheet.columns}
    return card_in_hand(bound, position, texts)


@pytest.mark.parametrize("seed", range(4))
def test_every_card_agrees_with_a_walk_through_the_log(log, seed):
    random = np.random.default_rng(seed)
    days = np.datetime64("2024-05-01") + random.integers(0, 25, 50)
    tags = random.choice(["A1", "a1", "A2", "007", "7", "B9", "", "no tag"], 50)
    fates = random.choice(["", "dead"], 50, p=[0.85, 0.15])
    lines = [",".join(map(str, row)) for row in zip(days, tags, fates, strict=True)]
    bound = log("\n".join(["date,tag,fate", *lines]))
    review, histories = review_log(bound), {}
    for row in np.argsort(days, kind="stable"):
        card, tag = card_at(bound, row), tags[row].lower()
        if tag in ("", "no tag"):
            assert card is None
            continue
        before = histories.get(tag, [])
        if before and fates[before[-1]] == "dead" and days[before[-1]] < days[row]:
            before = []
        histories[tag] = [*before, row]
        assert (card.kind == "recapture") == bool(before) == review.recaptured[row]
        if before:
            apart = (days[row] - days[before[0]]).astype(int)
            assert dict(card.facts)["At liberty"].split()[0] == str(apart)
    for tag, rows in histories.items():
        assert card_of_tag(bound, tag.upper()).rows == tuple(bound.sheet.rows[row] for row in rows)


def test_either_tag_finds_the_animal(log):
    bound = log(DOUBLE)
    assert {len(card_of_tag(bound, tag).rows) for tag in ("A1", "b1", "A7")} == {4}
    assert card_of_tag(bound, "A1").status == "Returned"
    assert [card_at(bound, row).kind for row in range(3)] == ["new", "new", "recapture"]
    assert dict(card_at(bound, 3).facts)["Other tags"] == "A1 and B1"


def test_a_colour_that_many_share_links_no_animals(log):
    bound = log("date,tag,second tag\n" + "".join(f"2024-05-0{n},A{n},red\n" for n in range(1, 6)))
    assert [card_at(bound, row).kind for row in range(5)] == ["new"] * 5


def test_a_number_under_two_prefixes_is_two_animals(log):
    bound = log("date,tag prefix,tag\n2024-05-01,R,12\n2024-05-02,G,12\n2024-05-03,R,12\n")
    assert [card_at(bound, row).kind for row in range(3)] == ["new", "new", "recapture"]
    assert [len(card_of_tag(bound, tag).rows) for tag in ("r 12", "G 12")] == [2, 1]
    assert "another prefix" in card_of_tag(bound, "12").queries[0]


def test_a_return_is_no_part_of_the_catch(cli, log):
    result = cli.json("catch-rate", cli.file(DOUBLE))
    assert [result["values"][name] for name in ("catch", "recaptures")] == [5, 3]
    tally = review_log(log(DOUBLE)).tally(np.datetime64("2024-08-01").astype(float), "")
    assert (dict(tally.rows)["Caught"], dict(tally.rows)["Returned"]) == (("1",), ("1",))


def test_returned_is_queried_where_it_may_mean_released(cli):
    text = "date,tag,fate\n" + "".join(f"2024-05-0{n},A{n},returned\n" for n in range(1, 5))
    result = cli.json("catch-rate", cli.file(f"{text}2024-05-09,A9,kept\n"))
    assert "If these animals were put back" in " ".join(result["warnings"])
    assert result["verdict"] != "ok"


def test_a_slip_in_a_descriptive_column_loses_no_row(cli):
    text = "date,tag,weight,latitude\n" + "".join(
        f"2024-05-0{n},A{n},20{n},55.1\n" for n in (1, 2, 3)
    )
    assert (
        cli.json("catch-rate", cli.file(f"{text}2024-05-04,A4,heavy,N?\n"))["values"]["catch"] == 4
    )


def test_a_filter_on_weight_is_in_its_columns_own_unit(cli):
    path = cli.file("date,tag,Weight_lb\n2024-05-01,A,1\n2024-05-01,B,3\n")
    assert cli.json("catch-rate", path, "--where", "Weight_lb>2")["values"]["catch"] == 1


@pytest.mark.parametrize(
    ("header", "text", "goes_to"),
    [
        ("sex", "Y0200", "tag"),
        ("size", "y0200", "tag"),
        ("trap", "Y0200", "tag"),
        ("date", "Y0200", "tag"),
        ("tag", "81.2 mm", "size"),
        ("fate", "81.25", "size"),
        ("note", "Y0142", None),
        ("note", "3 mm", None),
        ("trap", "T0012", None),
        ("size", "1420", None),
        ("weight", "81.25", None),
        ("date", "2.6", None),
        ("sex", "x", None),
        ("tag", "12.5", None),
    ],
)
def test_only_what_plainly_belongs_elsewhere_is_moved(log, header, text, goes_to):
    bound = log("date,trap,tag,sex,size,weight,fate,note\n2024-05-01,T0001,Y0142,m,80,200,,ok\n")
    assert recognise_reading(bound, bound.find(header), text) == bound.roles.get(goes_to, "")


@pytest.mark.parametrize("by", ["date:year", "site"])
@pytest.mark.parametrize(
    ("method", "names"),
    [
        ("catch-rate", ("tagged", "recaptures")),
        ("movement", ("moves",)),
        ("tag-growth", ("pairs",)),
    ],
)
def test_years_and_sites_know_each_others_tags(cli, method, names, by):
    rows = [f"{2023 + n % 3}-06-0{1 + n % 2},{'AB'[n % 2]},T{n % 5},{100 + n}" for n in range(12)]
    path = cli.file("\n".join(["date,site,tag,size", *rows]))
    whole, groups = cli.json(method, path)["values"], cli.json(method, path, "--by", by)["groups"]
    for name in names:
        assert (
            sum(group["values"][name] for group in groups)
            == whole[name]
            == (5 if name == "tagged" else 7)
        )


def test_returns_of_last_years_tags_raise_no_doubt(cli):
    rows = [
        f"{year}-05-0{n},A{n},{fate}"
        for year, fate in ((2024, ""), (2025, "f"))
        for n in range(1, 6)
    ]
    path = cli.file("\n".join(["date,tag,fate", *rows, "2025-06-01,B1,"]))
    warnings = " ".join(cli.json("catch-rate", path, "--where", "date>=2025-01-01")["warnings"])
    assert ("5 rows left out" in warnings, "sent the tag in" in warnings) == (True, False)
