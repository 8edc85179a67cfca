"""The square design: survival and emigration from four adjoining plots."""
