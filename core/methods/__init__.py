"""What each method declares, and how its result is shown: a package for each tab."""
