"""Exact stochastic simulation of the six reactions (the paper's Section 4)."""
