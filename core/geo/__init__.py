"""Positions, outlines and maps, for every tab that has them."""
