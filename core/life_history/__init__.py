"""Growth, weight and maturity as functions of age and size, however the animals were sampled."""
