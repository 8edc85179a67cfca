"""Workbooks, read as they look: calamine gives the values, and these modules what it leaves out."""
