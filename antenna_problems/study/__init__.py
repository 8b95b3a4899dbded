"""Runs, comparisons, Pareto fronts and the reproduction of the papers."""
