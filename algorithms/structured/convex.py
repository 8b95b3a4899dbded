"""Minimax by cone programming, adding violated constraints until the dense pattern agrees."""

from typing import ClassVar

import numpy as np

from algorithms.batch import Batch
from algorithms.capabilities import Bound, ConvexForm, OffersConvexForm
from algorithms.structured.conic import iteration_cost, solve_program
from algorithms.structured.meter import Meter
from algorithms.structured.stages import Stage, StructuredAlgorithm

_MAX_ROUNDS = 30
_MOST_EFFORT = 30.0
_TIGHTEN_EVALUATIONS = 20
_QUICK_PROGRAM = 3e8  # multiplications in an iteration: a few seconds in all


class Exchange(Stage):
    """A step solves the programme and adds what its solution violates."""

    random = False

    def __init__(self, form: ConvexForm) -> None:
        self.form = form
        self.bound: Bound | None = None
        self.gave_way = self.converged = False
        self._rounds, self._effort = 0, 0.0
        self._x: np.ndarray | None = None

    def step(self, rng: np.random.Generator | None, meter: Meter) -> np.ndarray:
        self._rounds += 1
        z, lower_limit = solve_program(self.form.program("design"), meter)
        if lower_limit is None and not meter.used_up:
            slack, solved = solve_program(self.form.program("relax"), meter)
            if solved is not None and self.form.give_way(slack):
                self.gave_way = True
                z, lower_limit = solve_program(self.form.program("design"), meter)
        if lower_limit is None and self._x is not None:  # out of budget, or at the edge of precision
            self.done = True
        else:
            self._x = self.form.to_x(z)
            if not meter.used_up:
                meter.evaluations += int(min(_TIGHTEN_EVALUATIONS, meter.left))
                self.converged = not self.form.tighten(z)
                self._effort += meter.effort
                self.done = self.converged or self._rounds >= _MAX_ROUNDS or self._effort > _MOST_EFFORT
        if self.done and self.form.proves and not (self.gave_way or meter.used_up):
            # Leaving constraints out can only lower the optimum, so the limit holds for all of them.
            lower_limit = solve_program(self.form.program("bound"), meter).lower_limit
            self.bound = None if lower_limit is None else self.form.bound(lower_limit)
        return self._x


class Convex(StructuredAlgorithm):
    """The optimum of a problem that offers a convex form, with a proven `bound`.

    >>> from pymoo.optimize import minimize
    >>> from antenna_problems import get_problem
    >>> round(minimize(get_problem("laa-16"), Convex()).bound_db, 1)
    -29.8

    If the requirements cannot all be met, the result is the closest design and `notes` says what gave way.
    """

    _links: ClassVar[tuple[str, ...]] = ("_convex",)
    _needs = "a convex form (free amplitudes on fixed elements)"

    def _convex(self) -> Stage | None:
        form = self._form(OffersConvexForm, "convex_form", self._x)
        return Exchange(form) if form else None

    def _accept(self, batch: Batch) -> None:
        if isinstance(self._stage, Exchange) and self._stage.form is self._forms.get("convex_form"):
            self.bound = self._stage.bound
            if self._stage.gave_way and self._stage.done:
                self.notes = [note] if (note := self._stage.form.shortfall(self.best_x)) else []
        super()._accept(batch)

    _start = _accept


def prove_bound(problem: object) -> Bound | None:
    """The bound that `Convex` would prove, to set beside another algorithm's result; None if it is slow."""
    form = problem.convex_form() if isinstance(problem, OffersConvexForm) else None
    if form is None or not form.proves or iteration_cost(form.program("bound")) > _QUICK_PROGRAM:
        return None
    exchange = Exchange(form)
    while not exchange.done and not exchange.gave_way:
        exchange.step(None, Meter())
    return exchange.bound
