"""Each paper's experiments at its own budget, with a verdict on each of its claims."""

from antenna_problems.study.reproduce.result import Reproduction
from antenna_problems.study.reproduce.runner import reproduce

__all__ = ["Reproduction", "reproduce"]
