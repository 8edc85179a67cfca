"""A wide table's sections, and how its numbers are shown."""

from crabwise.core.analysis.table import Field, TableSpec, in_section, with_interval
from crabwise.core.stats.estimate import Estimate


def test_each_section_has_its_own_caption_and_speaks_only_of_intervals_that_it_has():
    fields = (
        *in_section("Biomass", *with_interval(Field("tonnes", "Biomass"))),
        *in_section("Area", Field("km2", "Area")),
    )
    spec = TableSpec("stock", "Stock", fields, caption="The stock.")
    row = {"tonnes": Estimate(5.0, 1.0, 3.0, 7.0), "km2": 10}
    biomass, area = spec.from_rows([row], "By survey. The 95 % intervals are exact.").sections()
    assert (biomass.note, area.note) == ("By survey. The 95 % intervals are exact.", "By survey.")
    assert biomass.caption != area.caption


def test_a_vast_number_has_three_figures_at_any_size():
    shown = map(Field("animals", "Animals", "vast").shown, (1_049_224, 212_597, 12.34))
    assert list(shown) == ["1.05×10⁶", "213000", "12.3"]
