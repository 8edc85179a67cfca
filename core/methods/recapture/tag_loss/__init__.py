"""How many tags fall off? Tag loss from double tagging."""
