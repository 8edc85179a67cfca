"""`fitness`: what a patch is worth to a settler."""
