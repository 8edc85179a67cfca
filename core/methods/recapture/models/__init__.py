"""What the methods that fit sets of capture–recapture models share."""
