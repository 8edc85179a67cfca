"""The square design of Etherington and others (2003): survival and emigration from four squares.

φ is survival, M = 1 − φ mortality, and ε the chance that a survivor ends outside its square.
"""
