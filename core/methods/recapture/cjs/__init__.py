"""Survival and capture probability by Cormack–Jolly–Seber models."""
