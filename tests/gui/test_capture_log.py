"""Typing a capture log with an animal in the hand: its card, the tally, and instruments."""

import numpy as np
import pytest
from PySide6.QtCore import QEvent, QLocale, QPoint, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from crabwise.gui.widgets.dialogs.questions import QuestionsDialog
from crabwise.gui.widgets.dialogs.tag_lookup import TagLookupDialog
from support.clipping import find_clipped

LAST_YEAR = """Date,Site,Trap,Tag,Sex,Size,Fate
2025-06-02,Creek,T1,Y0142,m,112,
2025-06-02,Creek,T5,Y0143,f,98,
2025-06-02,Jetty,T7,Y0144,f,120,dead
2025-07-13,Creek,T1,Y0145,m,101,
2025-07-13,Creek,T5,Y0142,m,113,
2025-07-13,Jetty,T7,Y0146,m,130,
"""


@pytest.fixture
def deck(user, cli):
    """Last year's log, with this year's first row begun."""
    user.start("catch-rate")
    user.take(cli.file(LAST_YEAR))
    user.show_view("enter")
    user.press("Ctrl+Return", "Home")
    user.enter("2026-06-02", "Creek", "T1")
    user.settle()
    return user


def panel(user):
    user.settle()
    return user.window.workspace.log_panel


def card(user):
    return panel(user).animal.card


def tally(user):
    found = panel(user).day.tally
    return found.caption, found.columns, {name: " ".join(row) for name, row in found.rows}


def send(user, keys):
    """Queue all the keys before any is handled, as an instrument does."""
    window, named = user.window.windowHandle(), {"\r": Qt.Key.Key_Return, "\t": Qt.Key.Key_Tab}
    for text in keys:
        key = named.get(text, ord(text.upper()))
        for kind in (QEvent.Type.KeyPress, QEvent.Type.KeyRelease):
            QApplication.postEvent(window, QKeyEvent(kind, key, Qt.KeyboardModifier(0), text))
    user.settle()


def test_the_card_follows_the_typing_and_knows_last_years_tags(deck):
    deck.filter("Date", "is at least", "2026-01-01")
    deck.type("y0142")
    assert deck.view.editor
    assert (card(deck).status, card(deck).summary) == ("Recapture", "Male · caught twice before")
    deck.enter("", "m")
    deck.type("131")
    assert dict(card(deck).facts) == {
        "First tagged": "2 Jun 2025, Creek T1",
        "Last seen": "13 Jul 2025, Creek T5",
        "At liberty": "365 days",
        "Last size": "113 mm",
        "Growth": "+18 mm, likely a moult",
    }
    assert [point.size for point in panel(deck).animal.plot.points] == [112, 113, 131]
    deck.enter("", "")
    assert (card(deck).tag, find_clipped(deck.window)) == ("y0142", [])
    marked = [row for row in range(7) if deck.view.cells.is_recapture(row)]
    assert marked == [4, 6]

    deck.click(panel(deck).animal, "Show its 3 rows")
    assert [row[0] for row in deck.rows] == ["2025-06-02", "2025-07-13", "2026-06-02"]
    deck.click(deck.window.sheet.narrowed, "Show all rows")
    assert len(deck.rows) == 7


def test_what_cannot_be_right_is_on_the_card_and_can_beep(deck, monkeypatch):
    beeps = []
    monkeypatch.setattr(QApplication, "beep", lambda: beeps.append(1))
    deck.enter("Y0143", "m")
    assert ("changed sex" in card(deck).queries[0], beeps) == (True, [])
    deck.menu("view", "Beep at a query")
    deck.enter("80")
    assert ("is smaller" in card(deck).queries[1], beeps) == (True, [1])
    deck.enter("", "Y0200", "f", "101", "")
    assert (card(deck).status, card(deck).queries, beeps) == ("New", (), [1])
    deck.enter("Y0144", "f", "120", "")
    assert dict(card(deck).facts) == {"Dead": "2 Jun 2025, Jetty T7"}
    assert beeps == [1, 1]

    deck.show_view("both")
    strip = deck.window.sheet.log_strip
    assert (strip.isVisible(), panel(deck).isVisible()) == (True, False)
    assert "kept, dead or returned before" in strip.animal.text()
    assert find_clipped(deck.window) == []


def test_traps_follow_in_last_times_order_and_empty_ones_count(deck):
    deck.enter("Y0142", "m", "114", "", "Y0200", "f", "90", "d")
    deck.press("Shift+F7")
    deck.enter("", "f", "70", "")
    deck.press("F7", "Shift+F7")
    assert [row[1:4] for row in deck.rows[8:]] == [
        ["Creek", "T5", "empty"],
        ["Jetty", "T7", ""],
        ["Jetty", "T8", "empty"],
    ]
    assert tally(deck) == (
        "2 Jun 2026 · 4 traps",
        ("Creek", "Jetty", "All"),
        {
            "Caught": "2 1 3",
            "New": "1 0 1",
            "Recaptured": "1 0 1",
            "Untagged": "0 1 1",
            "Female": "1 1 2",
            "Dead": "1 0 1",
        },
    )
    deck.click_cell(0, 0)
    assert tally(deck)[0] == "2 Jun 2025 · 3 traps"
    deck.show_view("both")
    assert deck.table("By date").columns["hauls"][-1] == 4


@pytest.mark.parametrize("end", ["\r", "\t", "\r\n", "\n"])
def test_200_readings_in_a_burst_each_land_in_their_cell(deck, end):
    count = 100 if end == "\r" else 12
    sizes = [f"{size:.2f}" for size in np.random.default_rng(1).uniform(60, 160, count)]
    tags = [f"Y{1000 + number}" for number in range(count)]
    units = ["mm", " mm", ""] * count
    send(deck, "".join(f"{t}{end}{s}{u}{end}" for t, s, u in zip(tags, sizes, units, strict=False)))
    assert deck.rows[6:] == [
        ["2026-06-02", "Creek", "T1", tag, "", size, ""]
        for tag, size in zip(tags, sizes, strict=True)
    ]
    assert deck.rows[:6] == [line.split(",") for line in LAST_YEAR.splitlines()[1:]]
    assert card(deck).tag == tags[-1]


@pytest.mark.parametrize(
    ("column", "readings"),
    [
        (3, ["982000411234567", "982000411234568", "982000411234569"]),
        (5, ["81.25", "9.70", "100.05"]),
    ],
)
def test_one_instrument_alone_fills_its_column(deck, column, readings):
    deck.click_cell(6, column)
    send(deck, "".join(f"{reading}\r" for reading in readings * 3))
    assert [row[3:] for row in deck.rows[6:]] == [
        [reading if at == column else "" for at in range(3, 7)] for reading in readings * 3
    ]


def test_a_stray_reading_never_replaces_an_old_cell(deck):
    deck.click_cell(1, 5)
    send(deck, "Y0142\r")
    assert (deck.rows[1][5], deck.rows[-1][3]) == ("98", "Y0142")
    assert "went under Tag, in row 8" in deck.window.toast.text()


def test_callipers_send_a_point_whatever_the_language(open_window, monkeypatch):
    monkeypatch.setattr(QLocale, "system", lambda: QLocale("de_DE"))
    user = open_window()
    user.start("catch-rate")
    user.enter("2026-06-02", "", "", "A1", "m", "81.25mm", "", "A2", "m", "3.25in", "")
    assert [row[5] for row in user.rows] == ["81,25", "3,25 in"]
    assert user.table("Sizes").columns["mean"][0] == pytest.approx((81.25 + 3.25 * 25.4) / 2)


def test_one_tag_is_never_completed_to_another(deck):
    deck.enter("3DABC", "m", "80", "", "3DAB", "m", "80", "")
    assert [row[3] for row in deck.rows[6:]] == ["3DABC", "3DAB"]


def test_a_tag_is_looked_up_from_anywhere(deck):
    before = deck.bench.document.history.project
    deck.tab("Larvae")
    deck.press("Ctrl+L")
    dialog = deck.dialog(TagLookupDialog)
    deck.type("142")
    deck.settle()
    deck.click(dialog, "Y0142")
    deck.settle()
    assert dict(dialog.animal.card.facts)["At liberty"] == "41 days"
    assert find_clipped(dialog) == []
    deck.click(dialog, "Show its 2 rows")
    deck.settle()
    assert [row[3] for row in deck.rows] == ["Y0142", "Y0142"]
    assert deck.bench.document.history.project is before


def test_columns_are_dragged_into_the_papers_order(deck):
    header, left = deck.view.horizontalHeader(), Qt.MouseButton.LeftButton
    start, end = (QPoint(header.sectionViewportPosition(at) + 12, 8) for at in (5, 3))
    QTest.mousePress(header.viewport(), left, pos=start)
    QTest.mouseMove(header.viewport(), end)
    QTest.mouseRelease(header.viewport(), left, pos=end)
    assert deck.view.cells.sheet.headers[3:] == ["Size", "Tag", "Sex", "Fate"]
    assert deck.view.cursor_cell == (6, 3)
    deck.enter("114", "Y0142")
    assert dict(card(deck).facts)["Growth"] == "+1 mm"
    deck.press("Alt+Shift+Right")
    assert deck.view.cells.sheet.headers[3:] == ["Size", "Tag", "Fate", "Sex"]
    deck.press(*["Ctrl+Z"] * 4)
    assert deck.rows[0] == LAST_YEAR.splitlines()[1].split(",")


def test_a_new_season_goes_on_in_the_log_and_separate_ones_can_be_joined(deck):
    with deck.answering("Go on in this log"):
        deck.press("Ctrl+Shift+N")
    assert (len(deck.bench.document.project.analyses), deck.view.cursor_cell) == (1, (7, 0))
    with deck.answering("Start a separate study"):
        deck.press("Ctrl+Shift+N")
    deck.show_view("enter")
    deck.enter("2027-06-02", "Creek", "T1", "Y0142", "m", "131", "")
    assert (card(deck).status, "is also in" in card(deck).queries[0]) == ("New", True)
    for _ in range(2):
        deck.menu("add_rows", "(7 rows)")
        deck.settle()
        assert len(deck.rows) == 8
    deck.click_cell(0, 3)
    assert (card(deck).status, card(deck).queries) == ("Recapture", ())


def last_row(user):
    return [column.cells[-1] for column in user.bench.document.project.sheets[0].columns]


def test_a_tag_scanned_twice_is_one_animal_in_the_logs_own_codes(deck):
    send(deck, "Y0150\rY0150\rfemale\r131\r")
    assert len(deck.bench.document.project.sheets[0]) == 7
    assert last_row(deck)[3:6] == ["Y0150", "f", "131"]


def test_the_tally_tells_repeats_and_untraced_tags_from_recaptures(user, cli):
    rows = ["01,A1,new", "02,A1,recapture", "02,B1,new", "02,B1,new", "02,C1,recapture", "02,na,no"]
    user.start("catch-rate")
    user.take(cli.file("Date,Tag,Status\n" + "".join(f"2025-06-{row}\n" for row in rows)))
    user.show_view("enter")
    user.press("Ctrl+Return", "Up")
    counts = {"New": "1", "Recaptured": "1", "Untraced": "1", "Repeated": "1", "Untagged": "1"}
    assert tally(user)[2] == {"Caught": "5", **counts}
    assert card(user) is None
    user.press("Up", "Up")
    assert card(user).status == "Repeat"


@pytest.mark.parametrize(
    ("text", "first"),
    [(LAST_YEAR, "catch-rate"), ("dt,l1,l2\n1.1,60,79\n0.9,80,95\n", "tag-growth")],
)
def test_a_file_is_first_offered_the_questions_of_the_tab_in_view(user, cli, text, first):
    user.tab("Traps and tags")
    user.drop(cli.file(text))
    assert next(iter(user.dialog(QuestionsDialog).cards)) == first
