"""The paper's study on the real 2014–15 trips, and what it costs: python -m benchmarks.study"""

from datetime import date

from benchmarks.systems import SUMMERS, load
from benchmarks.timing import hardware, timed
from cli.console import show
from core.analysis.uncertainty.study import study
from core.optimize.solve import Effort, solve
from core.planning import Case
from core.simulate.days import days_between
from core.simulate.example import example
from ui.warm_up import warm_up_solver

REPLAY_WEEK = date(2015, 6, 22), date(2015, 6, 28)  # the paper's week of 2016 is not in the data


def main() -> None:
    print(hardware())
    warm_up_solver(Case(example()))
    case = Case(load("San Francisco"), SUMMERS)
    found, seconds = timed(lambda: study(case, days_between(case, *REPLAY_WEEK)))
    print(", ".join(f"{name} {figure:.2f}" for name, figure in found.worth.figures.items()))
    for name, finding in found.findings.items():
        print(f"\n{name}: {finding.sentence}")
        if len(finding.table) < 10:
            show(finding.table)
    highs = solve(case.problem("sp"), Effort("pyomo")).seconds
    print(
        f"\nThe study took {seconds:.1f} s and one HiGHS solve {highs:.1f} s: {seconds / highs:.2f} solves."
    )


if __name__ == "__main__":
    main()
