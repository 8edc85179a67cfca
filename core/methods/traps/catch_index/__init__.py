"""`catch-index`: the catch by period, with sites, gear and soak held alike."""
