"""Antenna-array synthesis problems for pymoo."""
