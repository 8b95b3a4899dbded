"""An outside check: Table 3 of Li and Yin (2012), with 30 variables and 1,500 generations.

Their population of 100 is, for the bee colonies, 100 bees on 50 sources.
"""

import numpy as np
import pytest
from pymoo.core.problem import Problem
from pymoo.optimize import minimize

from algorithms import ABC, DE, DEABC


class Sphere(Problem):
    def __init__(self):
        super().__init__(n_var=30, xl=-100.0, xu=100.0)

    def _evaluate(self, X, out, *args, **kwargs):
        out["F"] = (X**2).sum(axis=1)


@pytest.mark.parametrize(
    ("algorithm", "runs", "published", "decades"),
    [
        (DE(100), 3, 5.2833e-14, 0.5),
        (ABC(50), 3, 3.4163e-20, 0.5),
        (DEABC(50, sequential=True), 1, 5.7621e-49, 2),
    ],
    ids=["DE", "ABC", "DE/ABC"],
)
def test_the_sphere_means_come_back(algorithm, runs, published, decades):
    mean = np.mean([minimize(Sphere(), algorithm, ("n_gen", 1501), seed=seed).f for seed in range(runs)])
    assert abs(np.log10(mean / published)) < decades


def test_de_abc_in_batches_still_beats_its_parents_by_far():
    assert minimize(Sphere(), DEABC(50), ("n_gen", 1501), seed=0).f < 1e-38
