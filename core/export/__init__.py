"""Figures, tables and field sheets for use outside the program."""
