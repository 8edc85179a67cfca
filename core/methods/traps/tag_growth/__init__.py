"""How fast do they grow? Growth from tagged animals."""
