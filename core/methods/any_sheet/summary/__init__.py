"""Summaries and everyday figures of any sheet."""
