"""`habitat-choice`: a pulse of larvae choosing among patches."""
