"""Cormack–Jolly–Seber models of apparent survival and capture."""
