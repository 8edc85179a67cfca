"""The capture log: a row for each animal as it comes up."""
