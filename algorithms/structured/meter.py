"""Accounting for work done outside the objective."""

import math
import time


class OutOfWork(Exception):
    """The budget or the time is used up."""


class Meter:
    """Counts the work of one step in two ways.

    `evaluations` is what a comparison is charged: one for each design whose pattern is computed, however
    cheaply. `effort` is roughly seconds, but computed from sizes and not read from a clock, so that a
    plan which depends on it gives the same result on every machine.
    """

    def __init__(self, allowance: float = math.inf, deadline: float = math.inf) -> None:
        self.allowance, self.deadline = allowance, deadline
        self.evaluations, self.effort = 0, 0.0

    @property
    def left(self) -> float:
        return self.allowance - self.evaluations

    @property
    def seconds_left(self) -> float:
        return self.deadline - time.time()

    @property
    def used_up(self) -> bool:
        return self.left <= 0 or self.seconds_left <= 0

    def spend(self, evaluations: int, effort: float = 0.0) -> None:
        """Pay for work that is about to be done. What is too little to pay for it is forfeit."""
        if evaluations > self.left:
            self.evaluations = int(self.allowance)
            raise OutOfWork
        if self.seconds_left <= 0:
            raise OutOfWork
        self.evaluations += evaluations
        self.effort += effort
