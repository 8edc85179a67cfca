"""The pages of a report's PDF, for the window to show while the user composes it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from msgspec.structs import replace

from crabwise.core.analysis.result import Result
from crabwise.core.common.steps import Steps, rescale_progress
from crabwise.core.project.model import Project, WindowState
from crabwise.core.project.report import Report
from crabwise.core.report.typography import MARGIN_MM, MM, PAPER_MM

# The libraries that draw are imported by the worker, so that the window need not wait for them.
if TYPE_CHECKING:
    from crabwise.core.report.pagination import Layout
    from crabwise.core.report.pictures import PictureMaker
    from crabwise.core.report.sources import Sources

_DPI = 140


@dataclass(frozen=True, eq=False)
class Pages:
    count: int
    size_mm: tuple[float, float]
    # By each item's id: the index of its page, and the share of the page's height above it.
    places: dict[str, tuple[int, float]]
    layout: "Layout" = field(repr=False)


class Preview:
    """Keeps what it has drawn. It and `draw_page` must only ever be used on one thread."""

    def __init__(self) -> None:
        self._maker: PictureMaker | None = None
        self._sources: Sources | None = None
        self._basis: object = None

    def lay_out(
        self,
        project: Project,
        report: Report,
        results: Mapping[str, Result],
        *,
        name: str,
        decimal: str = ".",
    ) -> Steps[Pages]:
        from crabwise.core.report import compose, pagination
        from crabwise.core.report.pictures import PictureMaker
        from crabwise.core.report.sources import Sources

        self._maker = self._maker or PictureMaker(_DPI)
        # Results are equal only if they are the same object.
        basis = (replace(project, reports=(), window=WindowState()), dict(results), report.paper)
        if self._sources is None or basis != self._basis:
            self._sources, self._basis = Sources(project, results, report.paper, self._maker), basis
        # The default outline follows the figure that is in view.
        self._sources.project = project
        composing = compose.compose_report(report, self._sources, name, decimal)
        document = yield from rescale_progress(composing, 0, 0.9)
        layout = yield from rescale_progress(pagination.lay_out(document), 0.9, 1)
        size, last = PAPER_MM[report.paper], max(layout.places.values())
        places = {}
        for item, block in document.starts.items():
            page, top = layout.places.get(block, last)
            places[item] = (page, (MARGIN_MM + top / MM) / size[1])
        return Pages(len(layout.pages), size, places, layout)


def draw_page(pages: Pages, index: int, width_px: int) -> bytes:
    """As a PPM image."""
    import pypdfium2

    from crabwise.core.report.pdf import write_page

    document = pypdfium2.PdfDocument(write_page(pages.layout, index))
    try:
        page = document[0]
        # pdfium rounds the size up.
        image = page.render(scale=(width_px - 0.01) / page.get_width()).to_pil().convert("RGB")
        return b"P6 %d %d 255\n" % image.size + bytes(image.tobytes())
    finally:
        document.close()
