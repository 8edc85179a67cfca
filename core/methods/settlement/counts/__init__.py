"""`settlement-counts`: settlers against adults, in the field."""
