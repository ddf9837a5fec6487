"""Section 5.1: one trial on synthetic data. synth_plan.py lists the trials, and names the columns of their rows."""

from collections.abc import Callable, Iterator, Sequence

from ssc_cli.core.clustering import table_two
from ssc_cli.core.metrics import Trace
from ssc_cli.core.synthetic import draw_noise, sample_subspaces, subspace_bases
from ssc_cli.experiments.evaluate import Data, cluster, diagnostics_of, score
from ssc_cli.experiments.sweeps import coding_cache
from ssc_cli.experiments.synth_settings import SynthSettings, noise_level
from ssc_cli.running.plan import Cell, Outcome, Part, cell_rng, rows_of


def draw_data(settings: SynthSettings, cell: Cell) -> Data:
    """L subspaces with affinity ρ, N_l points on the unit sphere of each, and noise of level ε."""
    epsilon = noise_level(cell)
    rng = cell_rng(settings.seed, cell["affinity"], epsilon, cell["trial"])
    n, d, subspaces = cell["ambient_dim"], cell["subspace_dim"], cell["subspaces"]
    bases = subspace_bases(rng, settings.construction, cell["affinity"], n, d, subspaces)
    sample = sample_subspaces(rng, bases, cell["points_per_subspace"])
    noise = draw_noise(rng, settings.noise, epsilon, sample.clean.shape)
    return Data(sample.clean + noise, sample.labels, bases, seed=int(rng.integers(2**31)))


def residual_trial(settings: SynthSettings, cell: Cell, parts: Sequence[Part]) -> Iterator[Outcome]:
    """Figs. 6-11. Each method selects neighbours by Table I, and we measure its residuals after each iteration."""
    data = draw_data(settings, cell)
    cache = coding_cache(settings, parts, data.points)
    for part in parts:
        method = settings.method_at(part.method, part.at)
        coding = table_two.select_neighbours(data.points, method, cache, keep_residuals=True)
        trace = Trace(data.points, coding, data.labels, data.bases)
        tables = {"iterations": rows_of({}, trace.curves()), "aod": rows_of({}, trace.last_pick_by_angle())}
        yield tables | diagnostics_of(coding)


def clustering_trial(
    settings: SynthSettings, cell: Cell, parts: Sequence[Part], draw: Callable[[SynthSettings, Cell], Data] = draw_data
) -> Iterator[Outcome]:
    """Figs. 12 and 13. Each method clusters the points by Table II, and we score its labels by the CCR (48)."""
    data = draw(settings, cell)
    cache = coding_cache(settings, parts, data.points)
    for part in parts:
        clustered = cluster(settings, data, part, cache)
        yield score(settings, data, part, clustered, ccr_known_subspaces=data.ccr_known_subspaces)
