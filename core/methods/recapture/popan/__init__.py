"""How many animals used the site in all."""
