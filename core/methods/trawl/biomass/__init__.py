"""`biomass`: the swept-area estimate, its maps and its history."""
