"""Plots of sweeps, and comparisons of theories."""
