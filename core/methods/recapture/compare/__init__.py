"""Whether treatments differ: ANOVA and ANCOVA."""
