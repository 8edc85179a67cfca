"""The one engine of the capture–recapture models: a hidden Markov chain, and its fitting."""
