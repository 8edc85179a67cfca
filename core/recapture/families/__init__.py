"""The families of capture–recapture models, each a hidden Markov chain for `models` to fit."""
