"""Filling a tab's gallery, and starting from what the user picks in it."""

from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QTimer

from crabwise.core.analysis.method import Method
from crabwise.core.common.text import count_of, lower_first, quote
from crabwise.core.methods.registry import (
    EXAMPLE_PROJECTS,
    GUIDES,
    METHODS,
    SECTIONS,
    method_named,
    methods_in,
    search_methods,
    tabs,
)
from crabwise.gui.controllers.analyses import AnalysesController
from crabwise.gui.controllers.context import Context
from crabwise.gui.controllers.files import FilesController
from crabwise.gui.widgets.gallery.page import Link, Section

_MOST_LINKS, _LOAD_AFTER_MS = 3, 150


class GalleryController:
    def __init__(
        self, context: Context, analyses: AnalysesController, files: FilesController
    ) -> None:
        self._context, self._document, self._files = context, context.document, files
        self._page, self._about = context.window.gallery, context.window.about
        self._analyses = analyses
        for project in EXAMPLE_PROJECTS.values():
            menu = context.window.menus["example_projects"]
            context.offer(
                menu,
                f"{project.tab}: {lower_first(project.title)}",
                self._open_example,
                project.name,
            )
        self._tab = ""
        self._loading = QTimer(self._page, singleShot=True, interval=_LOAD_AFTER_MS)
        self._loading.timeout.connect(self._load_assumptions)
        for signal, act in (
            (self._page.method_chosen, analyses.start),
            (self._about.started, analyses.start),
            (self._about.example_requested, analyses.start_example),
            (self._page.examples.chosen, self._open_example),
            (self._page.recent.chosen, lambda name: files.open(Path(name))),
        ):
            signal.connect(lambda key, act=act: context.attempt(partial(act, key)))
        self._page.method_pointed.connect(self._describe)
        self._page.search.textChanged.connect(self._show_cards)
        self._page.examples_menu.aboutToShow.connect(self._list_examples)
        self._document.changed.connect(self._show)
        self._show()

    def _show(self) -> None:
        tab = "" if self._document.is_report else self._document.gallery
        is_new, self._tab = tab != self._tab, tab
        if not tab:
            return
        if is_new:
            self._page.search.clear()
            self._show_cards()
            self._page.guide.setVisible(tab in GUIDES)
        # The first of each section, and then others.
        methods = methods_in(tab)
        firsts = {entry.section: entry for entry in reversed(methods)}.values()
        chosen = sorted(methods, key=lambda entry: entry not in firsts)
        links = [Link(e.name, e.title, e.detail) for e in EXAMPLE_PROJECTS.values() if e.tab == tab]
        links += [Link(e.name, e.title, e.question) for e in chosen]
        self._page.examples.show_links(links[:_MOST_LINKS])
        recent = self._files.recent.entries[:_MOST_LINKS]
        self._page.recent.show_links([Link(str(r.path), r.path.stem, r.detail) for r in recent])

    def _open_example(self, name: str) -> None:
        if name in EXAMPLE_PROJECTS:
            self._files.open_example(name)
        else:
            self._analyses.start_example(name)

    def _show_cards(self) -> None:
        if sought := self._page.search.text().strip():
            found = search_methods(sought)
            sections = [Section("Found", count_of(len(found), "question"), found)] if found else []
        else:
            found = methods_in(self._tab)
            sections = [
                Section(
                    heading, SECTIONS.get(heading, ""), [e for e in found if e.section == heading]
                )
                for heading in dict.fromkeys(entry.section for entry in found)
            ]
        self._page.show_sections(sections, f"No question matches {quote(sought)}.")
        if found:
            self._describe(found[0].name)

    def _describe(self, name: str) -> None:
        self._page.mark(name)
        if name != self._about.method:
            self._about.show_method(METHODS[name], "", has_example=True)
            self._loading.start()

    def _load_assumptions(self) -> None:
        """They are in the method's declaration, whose import would hold up the page's painting."""
        entry = METHODS[self._about.method]

        def show(method: Method[Any]) -> None:
            if entry.name == self._about.method:
                self._about.show_method(entry, method.assumptions, method.example is not None)

        self._context.worker.submit("about", partial(method_named, entry.name), show)

    def _list_examples(self) -> None:
        menu = self._page.examples_menu
        menu.clear()
        for tab in tabs():
            for project in (each for each in EXAMPLE_PROJECTS.values() if each.tab == tab):
                text = f"{project.title} ({lower_first(project.detail)})"
                self._context.offer(menu, text, self._open_example, project.name)
            for entry in (e for e in methods_in(tab) if method_named(e.name).example):
                text = f"{entry.question} ({entry.title})"
                self._context.offer(menu, text, self._analyses.start_example, entry.name)
            menu.addSeparator()
