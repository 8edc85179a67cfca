"""Reports: what they say, and how that is written as Word, HTML or Excel."""
