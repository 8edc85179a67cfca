"""The settings of `biomass`."""

from crabwise.core.analysis.setting_kinds import Labels, OptionalNumber
from crabwise.core.analysis.settings import Include, Settings
from crabwise.core.methods.trawl.settings import SurveyMapSettings, SurveySettings


class CompositionSettings(Settings):
    legal_size_mm = OptionalNumber(
        label="Males are legal from",
        unit="mm",
        low=0.001,
        high=1e5,
        help="Estimates legal and sublegal males side by side. For any other class of animal, add "
        "a row to the sheet Classes.",
        source="The species' own, if it has one",
        constant="legal_size",
        section="Sizes and classes",
    )
    mature_codes = Labels(
        label="Clutch codes of mature females",
        default=(),
        sheets=("specimens",),
        column="clutch",
        help="Estimates mature and immature females side by side.",
        source="Agencies differ, so none is assumed",
    )
    mature_size_mm = OptionalNumber(
        label="Or females are mature from",
        unit="mm",
        low=0.001,
        high=1e5,
        help="If you tick codes too, this only serves for females that have no code.",
        source="Your own maturity data",
    )
    class_width = OptionalNumber(
        label="Width of size classes",
        unit="mm",
        low=0.1,
        high=1000,
        help="For the size composition. Blank is a round width that gives up to about 45 classes.",
        source="Your lengths",
    )

    @property
    def has_classes(self) -> bool:
        return bool(self.legal_size_mm or self.mature_codes or self.mature_size_mm)


class BiomassSettings(Settings):
    survey = Include(SurveySettings)
    composition = Include(CompositionSettings)
    maps = Include(SurveyMapSettings)
