"""Sheets, settings and figures that the methods of several tabs share."""
