"""Cells that can be read, and yet are probably not what was meant."""
