"""The fields that the tab's tables share."""

from crabwise.core.analysis.table import Field

YEAR = Field("year", "Year", "exact", optional=True)
SIZE_GROUP = Field("size_group", "Size group", "text", "cm")
P_VALUE = Field("p", "p", "p")
ITEM_WEIGHT = Field("prey_weight_g", "One item of any prey", unit="g")
