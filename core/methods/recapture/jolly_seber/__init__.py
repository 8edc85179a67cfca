"""Numbers, survival and recruits in an open population."""
