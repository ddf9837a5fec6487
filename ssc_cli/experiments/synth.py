"""Section 5.1: one trial on synthetic data. synth_plan.py lists the trials, and names the columns of their rows."""

from collections.abc import Callable, Iterator, Sequence

from ssc_cli.core.clustering import table_two
from ssc_cli.core.metrics import Trace
from ssc_cli.core.synthetic import draw_noise, sample_subspaces, subspace_bases
from ssc_cli.experiments.evaluate import Data, cluster, diagnostics_of, score
from ssc_cli.experiments.sweeps import coding_cache
from ssc_cli.experiments.synth_settings import SynthSettings, noise_level
from ssc_cli.running.plan import GridPoint, Job, Outcome, rows_of, trial_rng


def draw_data(settings: SynthSettings, grid_point: GridPoint) -> Data:
    """L subspaces with affinity ρ, N_l points on the unit sphere of each, and noise of level ε."""
    epsilon = noise_level(grid_point)
    rng = trial_rng(settings.seed, grid_point["affinity"], epsilon, grid_point["trial"])
    n, d, subspaces = grid_point["ambient_dim"], grid_point["subspace_dim"], grid_point["subspaces"]
    bases = subspace_bases(rng, settings.construction, grid_point["affinity"], n, d, subspaces)
    sample = sample_subspaces(rng, bases, grid_point["points_per_subspace"])
    noise = draw_noise(rng, settings.noise, epsilon, sample.clean.shape)
    return Data(sample.clean + noise, sample.labels, bases, seed=int(rng.integers(2**31)))


def residual_trial(settings: SynthSettings, grid_point: GridPoint, jobs: Sequence[Job]) -> Iterator[Outcome]:
    """Figs. 6-11. Each method selects neighbours by Table I, and we measure its residuals after each iteration."""
    data = draw_data(settings, grid_point)
    cache = coding_cache(settings, jobs, data.points)
    for job in jobs:
        method = settings.method_at(job.method, job.at)
        coding = table_two.select_neighbours(data.points, method, cache, keep_residuals=True)
        trace = Trace(data.points, coding, data.labels, data.bases)
        tables = {"iterations": rows_of({}, trace.curves()), "aod": rows_of({}, trace.last_selection_by_angle())}
        yield tables | diagnostics_of(coding)


def clustering_trial(
    settings: SynthSettings,
    grid_point: GridPoint,
    jobs: Sequence[Job],
    draw: Callable[[SynthSettings, GridPoint], Data] = draw_data,
) -> Iterator[Outcome]:
    """Figs. 12 and 13. Each method clusters the points by Table II, and we score its labels by the CCR (48)."""
    data = draw(settings, grid_point)
    cache = coding_cache(settings, jobs, data.points)
    for job in jobs:
        clustered = cluster(settings, data, job, cache)
        yield score(settings, data, job, clustered, ccr_known_subspaces=data.ccr_known_subspaces)
