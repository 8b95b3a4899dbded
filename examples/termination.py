"""Stop at a level in dB, or when the budget is spent."""

from pymoo.optimize import minimize
from pymoo.termination import get_termination
from pymoo.termination.collection import TerminationCollection

from algorithms import DEABC, TargetTermination
from antenna_problems import get_problem

problem = get_problem("laa-16")
termination = TerminationCollection(TargetTermination(-27.0), get_termination("n_eval", 20_000))
result = minimize(problem, DEABC(), termination, seed=1)

metrics = problem.decode(result.X).metrics()
print(f"{metrics['sll_db']:.2f} dB with first nulls {metrics['fnbw_deg']:.2f} degrees apart")
print(f"after {result.algorithm.evaluator.n_eval} evaluations")
