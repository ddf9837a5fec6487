"""The experiments' commands that have few flags of their own, or none."""

from ssc_cli.cli import options as o
from ssc_cli.cli.ending import Ending
from ssc_cli.cli.running import SharedFlags, with_shared_flags


@with_shared_flags
def lemma_check(*, shared: SharedFlags) -> Ending:
    """Test Lemma 3.1 by sampling and by brute force (Figs. 4 and 5).

    It exits with 1 if the lemma is broken.
    """
    from ssc_cli.experiments.lemma import LemmaSettings, plan

    return shared.run(plan(shared.settings(LemmaSettings)))


@with_shared_flags
def theorem_check(*, shared: SharedFlags) -> Ending:
    """Test Theorem 3.2 against real selections, and draw Figs. 1-3.

    It exits with 1 if a guaranteed or certified selection is incorrect.
    """
    from ssc_cli.experiments.theorem import TheoremSettings, plan

    return shared.run(plan(shared.settings(TheoremSettings)))


@with_shared_flags
def cost(*, shared: SharedFlags) -> Ending:
    """Time MP and OMP as the number of iterations grows.

    It takes one job by default, so that the timings do not compete for the machine.
    """
    from ssc_cli.experiments.cost import CostSettings, plan

    return shared.run(plan(shared.settings(CostSettings)))


@with_shared_flags
def digits(method: o.Methods = None, *, shared: SharedFlags) -> Ending:
    """Compare methods on the pixels of scikit-learn's digits.

    By default it runs seven: mp, omp, damped-mp, tsc, auto, kmeans and knn-spectral.
    """
    from ssc_cli.experiments.digits import DigitsSettings, plan

    return shared.run(plan(shared.settings(DigitsSettings, methods=method)))
