"""`diet`: who eats the prey, and where."""
