"""Yield and eggs per recruit."""
