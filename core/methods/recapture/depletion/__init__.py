"""Population size from falling catches."""
