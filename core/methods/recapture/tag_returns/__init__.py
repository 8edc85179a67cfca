"""How many the fishers take."""
