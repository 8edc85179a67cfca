"""`larvae-theory`: the analytical model of settlement under changing temperature."""
