"""Watch a run through a pymoo callback."""

from pymoo.core.callback import Callback
from pymoo.optimize import minimize

from algorithms import ICSO
from antenna_problems import get_problem


class Levels(Callback):
    def notify(self, algorithm):
        self.data[algorithm.evaluator.n_eval] = algorithm.best_f


result = minimize(get_problem("raa-16"), ICSO(), ("n_gen", 200), seed=1, callback=Levels())
for evaluations, level in list(result.algorithm.callback.data.items())[::40]:
    print(f"{evaluations:6d} evaluations: {level:.2f} dB")
