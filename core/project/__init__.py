"""Sheets and analyses, the edits that change them, and running them."""
