"""`cohorts`: the growth and decay of year-classes."""
