"""Every example's screens, measured for text that is clipped, elided or overprinted."""

import pytest
from PySide6.QtWidgets import QScrollArea

from crabwise.core.methods.registry import METHODS, tabs
from crabwise.gui.widgets import theme
from support.clipping import find_clipped, list_texts
from support.composing import follow_menus, open_report, open_style

# A 768 px laptop, at 100 % and at 150 %.
SIZES = [(1366, 700), (911, 467)]


def resize(user, size):
    user.window.resize(*size)
    user.settle()
    assert user.window.size().toTuple() == size


def scroll_through(user):
    faults, bar = find_clipped(user.window), user.window.results.verticalScrollBar()
    while user.window.results.isVisible() and bar.value() < bar.maximum():
        bar.setValue(bar.value() + user.window.results.height() + 150)
        user.settle()
        faults += find_clipped(user.window)
    return faults


@pytest.mark.parametrize("name", METHODS)
def test_an_example_in_every_view(user, name):
    user.start(name)
    faults = []
    for size in reversed(SIZES):
        resize(user, size)
        faults += [f"{size} empty: {fault}" for fault in find_clipped(user.window)]
    user.window.ask("example")
    document, page = user.bench.document, user.window.results
    if document.is_long:
        user.set("replicates", 5)
        user.press("F5")
    user.settle()
    for fold in (
        user.window.settings.page.fold,
        page.answer.notes.fold_button,
        user.window.navigator.sheets.fold,
    ):
        if fold.isVisible() and not fold.is_open:
            user.click(fold)
    document.change_view(unfolded=frozenset(c.key for c in (*page.figure_cards, *page.table_cards)))
    for size in SIZES:
        resize(user, size)
        for view in ("both", "enter", "results"):
            document.change_view(view=view)
            page.scroll_to(None)
            user.settle()
            faults += [f"{size} {view}: {fault}" for fault in scroll_through(user)]
    assert not faults, "\n".join(dict.fromkeys(faults))


@pytest.mark.parametrize("size", SIZES)
def test_the_style_editor_and_the_report_tab(user, size):
    resize(user, size)
    user.example("catch-rate")
    overlays = open_style(user, "Size distributions", "overlays")
    for button in (overlays.add_legal, overlays.add_label):
        user.click(button)
    for section in ("axes", "order", "panels", "caption"):
        open_style(user, section=section)
    faults = []
    for section, fold in user.window.workspace.style_editor.folds.items():
        for part in (fold, section):
            user.window.workspace.style_editor.findChild(QScrollArea).ensureWidgetVisible(part)
            user.settle()
            faults += find_clipped(user.window)
    page = open_report(user)
    follow_menus(user, page.add_menu, "Plate")
    follow_menus(user, page.editor.parts_menu, "Size distributions")
    for row in range(page.outline.count()):
        user.click_item(page.outline, row)
        user.settle()
        faults += find_clipped(user.window)
    assert not faults, "\n".join(dict.fromkeys(faults))


@pytest.mark.parametrize("size", SIZES)
def test_every_gallery(user, size):
    resize(user, size)
    for tab in tabs():
        user.tab(tab)
        for card in user.window.gallery.cards.values():
            card.setFocus()
            user.settle()
            assert find_clipped(user.window) == []


def test_long_names_of_many_groups_are_all_on_the_axis(user, cli):
    names = [f"Chionoecetes number {letter}" for letter in "abcdefghijklmnopqrst"]
    user.start("summary")
    user.take(cli.file("prey,w\n" + "".join(f"{names[n % 20]},{n % 17}\n" for n in range(200))))
    user.tick("value", "w")
    user.tick("by", "prey")
    user.figure("Bars")
    assert find_clipped(user.window) == []
    ticks = list_texts(user.plot.canvas, "x tick")
    assert [text.replace("\n", " ") for text in ticks] == names


def test_the_search_finds_each_kind_of_fault(user):
    user.example("petersen")
    assert find_clipped(user.window) == []
    user.view.setColumnWidth(0, 40)
    user.window.results.answer.lead.setFixedHeight(10)
    user.window.settings.sheets.picker.setFixedSize(60, 26)
    user.window.navigator.new.setFixedWidth(50)
    user.settle()
    kinds = {fault.split(":")[0] for fault in find_clipped(user.window)}
    assert kinds >= {"cell", "header", "label", "list", "button"}


def contrast(ink, paper):
    """As WCAG 2 defines it."""

    def luminance(colour):
        parts = [each / 255 for each in bytes.fromhex(colour[1:])]
        linear = [p / 12.92 if p <= 0.04045 else ((p + 0.055) / 1.055) ** 2.4 for p in parts]
        return sum(w * p for w, p in zip((0.2126, 0.7152, 0.0722), linear, strict=True)) + 0.05

    low, high = sorted(map(luminance, (ink, paper)))
    return high / low


@pytest.mark.parametrize("look", theme.THEMES.values(), ids=theme.THEMES)
def test_text_stands_out_from_whatever_it_is_on(look):
    papers = [look.page, look.card, look.side, look.selection]
    pairs = [(ink, paper) for ink in (look.text, look.muted, look.accent) for paper in papers]
    for strong, tint in look.tones.values():
        pairs += [(strong, tint), (look.text, tint), (strong, look.card)]
    pairs.append((look.on_accent, look.accent))
    assert [pair for pair in pairs if contrast(*pair) < 4.8] == []
