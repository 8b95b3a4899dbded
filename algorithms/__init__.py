"""Optimisers for pymoo."""
