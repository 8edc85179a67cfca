"""Reports: what they say, and how that is written as Word, PDF, HTML or Excel."""
