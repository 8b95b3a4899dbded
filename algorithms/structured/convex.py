"""Minimax by cone programming, adding violated constraints until the dense pattern agrees."""

from typing import ClassVar

import numpy as np

from algorithms.batch import Batch
from algorithms.capabilities import Bound, ConvexForm, OffersConvexForm
from algorithms.structured.conic import iteration_cost, solve_program
from algorithms.structured.meter import Meter
from algorithms.structured.stages import Stage, StructuredAlgorithm

_MAX_ROUNDS = 30
_TIGHTEN_EVALUATIONS = 20
_QUICK_PROGRAM = 3e8  # multiplications in an iteration: a few seconds in all


class Exchange(Stage):
    """A step solves the programme and adds what its solution violates."""

    random = False

    def __init__(self, form: ConvexForm) -> None:
        self.form = form
        self.bound: Bound | None = None
        self.note: str | None = None
        self._rounds = 0
        self._x: np.ndarray | None = None

    def step(self, rng: np.random.Generator | None, meter: Meter) -> np.ndarray:
        self._rounds += 1
        z, lower_limit = solve_program(self.form.program(relaxed=False), meter)
        if lower_limit is None and min(meter.left, meter.seconds_left) > 0:
            z, solved = solve_program(self.form.program(relaxed=True), meter)
            note = self.form.give_way(z) if solved is not None else None
            if note is None:  # not infeasible, then, but beyond the solver's precision
                self.done = True
                return self.form.to_x(z) if self._x is None else self._x
            self.note, self.bound = note, None
        self._x = self.form.to_x(z)
        if lower_limit is not None:
            # Leaving constraints out can only lower the optimum, so every round's limit holds.
            self.bound = self.form.bound(lower_limit)
            meter.evaluations += int(min(_TIGHTEN_EVALUATIONS, meter.left))
            self.done = not self.form.tighten(z)
        self.done |= self._rounds >= _MAX_ROUNDS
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
            self.bound, self.notes = self._stage.bound, [self._stage.note] if self._stage.note else []
        super()._accept(batch)

    _start = _accept


def prove_bound(problem: object) -> Bound | None:
    """The bound that `Convex` would prove, to set beside another algorithm's result; None if it is slow."""
    form = problem.convex_form() if isinstance(problem, OffersConvexForm) else None
    if form is None or form.bound(1.0) is None or iteration_cost(form.program(False)) > _QUICK_PROGRAM:
        return None
    exchange = Exchange(form)
    while not exchange.done and exchange.note is None:
        exchange.step(None, Meter())
    return exchange.bound
