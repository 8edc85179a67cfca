"""Growth from the sizes of tagged animals at release and at recapture."""
