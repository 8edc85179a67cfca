"""How many, when some are harder to catch."""
