"""The sheet in which data are typed."""
