"""Evaluate the designs yourself, as you would with a full-wave solver."""

from pymoo.problems.static import StaticProblem

from algorithms import AMPSO
from antenna_problems import get_problem

problem = get_problem("thinned-101")
algorithm = AMPSO().setup(problem, termination=("n_eval", 5_000), seed=1)
while algorithm.has_next():
    designs = algorithm.ask()
    levels = problem.evaluate(designs.get("X"))  # your own evaluation goes here
    algorithm.evaluator.eval(StaticProblem(problem, F=levels), designs)
    algorithm.tell(infills=designs)

print(f"{algorithm.result().F[0]:.2f} dB")
