"""What each CSV holds: its columns, and which of them name a case, a hyperparameter and the independent unit."""

from dataclasses import dataclass

from ssc_cli.results.axes import SIZES
from ssc_cli.results.metrics import SCORES


@dataclass(frozen=True)
class Schema:
    command: str  # that writes it
    conditions: tuple[str, ...] = ()  # They say which data a row is about, as do any sizes and a model's axes.
    values: tuple[str, ...] = ()  # It cannot be read without these either. It may have more.
    added: tuple[str, ...] = ()  # since its first release, in order. They come last, so the others keep their places.
    hyperparameters: tuple[str, ...] = ()
    unit: str | None = "trial"  # None if it has no methods and trials

    @property
    def needed(self) -> tuple[str, ...]:
        return (*self.conditions, *self.hyperparameters, *(("method", "trial") if self.unit else ()), *self.values)


_NOISE = ("affinity", "snr_db", "epsilon")
_SCORES = ("ccr", "subspace_error")
_CURVES = ("r_par", "r_perp", "aod_deg", "p_correct")
_LAST_ITERATION = ("unconverged", "last_aod_deg", "last_p_correct")
_OF_A_SET = ("points", "features", "clusters", "ccr", "nmi", "ari", "subspace_error")
_GEOMETRY = ("size", "affinity", "epsilon")
_AUDIT = ("picks", "correct", "guaranteed", "violations")
_ATTACKS = ("guaranteed_printed", "certified", "violations_printed", "violations_certified", "refutations_printed")
_CHECKS = ("certified", "violations_certified", "refutations_printed", "guaranteed_tight", "violations_tight")
_MARGIN = ("guaranteed_margin", "right_so_far", "violations_margin")
_PREDICTION = ("expected_at_least", "expected_at_most", "sdp", "sdp_at_least", "sdp_at_most", "sdp_margin")
_CONDITIONS = ("coherence", "inradius_low", "inradius_high", "condition_4", "condition_5", "condition_9")
_EXAMPLE = ("coherence", "printed_limit", "corrected_limit", "own_score", "outsider_score", "first_pick_correct")
_BOUNDS = ("low", "high", "searched_low", "searched_high", "attained_low", "attained_high")


def _synth(conditions: tuple[str, ...], values: tuple[str, ...], *added: str, swept: tuple[str, ...] = ()) -> Schema:
    return Schema("synth", conditions, values, (*added, *SIZES), swept)


def _yaleb(conditions: tuple[str, ...], values: tuple[str, ...], *added: str, swept: tuple[str, ...] = ()) -> Schema:
    """Trials that drew the same people are one sample."""
    return Schema("yaleb", ("subjects", *conditions), values, (*added, "sample"), swept, unit="sample")


def _benchmark(values: tuple[str, ...], *added: str) -> Schema:
    """A folder of sets is a case too; see `Table.by_folder`."""
    return Schema("benchmark", ("dataset",), values, added)


SCHEMAS = {
    "synth_iterations": _synth(("affinity", "epsilon", "m"), _CURVES, "sdp", "aod_auc"),
    "synth_ccr": _synth(_NOISE, _SCORES, "unconverged", "ccr_known_subspaces"),
    "synth_m_max": _synth(_NOISE, _SCORES, *_LAST_ITERATION, swept=("m_max",)),
    "synth_aod": _synth(("affinity", "epsilon", "m", "aod_deg"), ("picks", "p_correct")),
    "synth_tau": _synth(_NOISE, (*_SCORES, "picks", "reached", "aod_deg", "sdp"), "sdp", swept=("tau",)),
    "synth_sweep": _synth(_NOISE, _SCORES, "unconverged"),
    "synth_tuned": _synth(_NOISE, (*_SCORES, "tuned")),
    "synth_times": _synth(_NOISE, ("seconds",)),
    "yaleb_iterations": _yaleb(("m",), _CURVES, "sdp", "aod_auc", "repeats", "p_correct_new"),
    "yaleb_ccr": _yaleb((), _SCORES, "unconverged", "subspace_affinity"),
    "yaleb_m_max": _yaleb((), _SCORES, *_LAST_ITERATION, swept=("m_max",)),
    "yaleb_sweep": _yaleb((), _SCORES, "unconverged"),
    "yaleb_tuned": _yaleb((), (*_SCORES, "tuned")),
    "yaleb_times": _yaleb((), ("seconds",)),
    "benchmark": _benchmark(_OF_A_SET, "agreement", "confidence_auc", "unconverged", "described_by"),
    "benchmark_sweep": _benchmark(_OF_A_SET),
    "benchmark_tuned": _benchmark((*_OF_A_SET, "tuned")),
    "benchmark_times": _benchmark(("seconds",)),
    "digits_ccr": Schema("digits", (), _SCORES, ("unconverged",)),
    "lemma_samples": Schema("lemma-check", ("epsilon", "phi"), ("inner_product", "low", "high"), unit=None),
    "lemma_bounds": Schema("lemma-check", ("epsilon", "phi"), _BOUNDS, unit=None),
    "lemma_pair": Schema("lemma-check", ("extreme", "epsilon"), ("phi", "theta", "inner_product"), unit=None),
    "theorem": Schema("theorem-check", _GEOMETRY, (*_AUDIT, "undecided"), (*_CHECKS, *_MARGIN, *_PREDICTION)),
    "theorem_adversarial": Schema("theorem-check", _GEOMETRY, (*_AUDIT, *_ATTACKS), (*_CHECKS, *_MARGIN)),
    "theorem_conditions": Schema("theorem-check", _GEOMETRY, _CONDITIONS, ("condition_9_tight",), unit=None),
    "theorem_counterexample": Schema("theorem-check", ("method",), _EXAMPLE, ("condition_10",), unit=None),
    "illustrations": Schema("theorem-check", ("figure", "panel", "role"), ("x", "y", "z"), unit=None),
    "cost": Schema("cost", ("scores", "m_max"), ("seconds",)),
}
# Each command's table of scores with the methods as they are configured.
UNTUNED = {"synth": "synth_ccr", "yaleb": "yaleb_ccr", "benchmark": "benchmark", "digits": "digits_ccr"}
_UNDECLARED = ("affinity_requested", "surplus_components", "unlinked", "group", "error", "seconds", "m_max", "tau")


def our_columns(command: str) -> set[str]:
    """The names that a user's column cannot have in this command's tables."""
    schemas = [schema for schema in SCHEMAS.values() if schema.command == command and "ccr" in schema.values]
    declared = [column for schema in schemas for column in (*schema.needed, *schema.added)]
    return {*declared, *_UNDECLARED, *SIZES, *(metric.column for metric in SCORES)}


SUMMARY = ("method", "metric", "tuning", "setting", "mean", "half_width", "count")  # after the case's columns
COMPARISON = ("difference", "difference_half_width", "wins")


def in_summary(axis: str) -> str:
    """A model's axis may be called `mean` or `count`."""
    return f"model_{axis}" if axis in (*SUMMARY, *COMPARISON) else axis
