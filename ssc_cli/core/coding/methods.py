"""The coding methods by name, with their defaults."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from scipy import sparse

from ssc_cli.core.arrays import Floats, Ints
from ssc_cli.core.coding.admm import sparse_subspace_codes
from ssc_cli.core.coding.elastic_net import elastic_net
from ssc_cli.core.coding.lift import Lift, fit_lift
from ssc_cli.core.coding.pursuit import pursue
from ssc_cli.core.coding.result import Advance, Coding, unwatched
from ssc_cli.core.coding.ridge import ridge
from ssc_cli.core.coding.state import Rule
from ssc_cli.core.coding.threshold import threshold_each

# Each method's own settings, with their defaults. Others' `m_max` and `tau` are accepted and have no effect.
DEFAULTS: dict[str, dict[str, Any]] = {
    "mp": {"m_max": 10},
    "omp": {"m_max": 10},
    "damped-mp": {"m_max": 30, "step": 0.3},
    "tsc": {"m_max": 5},
    "l1": {"gamma": 50.0},
    "ensc": {"gamma": 50.0, "l1_ratio": 0.9},
    "lsr": {"m_max": 50, "gamma": 10.0},
    "ssc": {"gamma": 20.0, "keep": 1.0, "outliers": None},
}
CODERS = tuple(DEFAULTS)
METHODS = (*CODERS, "auto")
BASELINES = ("kmeans", "knn-spectral")  # scikit-learn's, which experiments run for comparison.
BUILT_IN = (*METHODS, *BASELINES)
PURSUITS = ("mp", "omp", "damped-mp")  # Those with a residual.
GREEDY = (*PURSUITS, "tsc")  # Those that pick one point after another.
SWITCHES = ("outliers", "affine")  # Settings that are on, or else None.
METHOD_NAME = r"[^\W_](?:[\w .+=()/&%-]*[\w.+)%-])?"  # What users may call their own.


@dataclass(frozen=True)
class Method:
    """A method and its settings. `None` stands for the method's own default.

    Pickled estimators name this class and this module.
    """

    name: str
    m_max: int | None = None
    tau: float = 0.0
    step: float | None = None
    gamma: float | None = None
    l1_ratio: float | None = None
    keep: float | None = None
    outliers: bool | None = None
    affine: bool | None = None
    alias: str | None = None  # its name in results, where one method runs with several settings
    function: Callable[[Floats], sparse.csr_matrix] | None = None  # of a user's own method
    clusterer: Callable[[Floats, int, int], Ints] | None = None  # the same, if it maps points, K and a seed to labels

    @property
    def label(self) -> str:
        return self.alias or self.name

    @property
    def gives_only_labels(self) -> bool:
        """Such a method makes no graph, and sees the points as they were read."""
        return self.name in BASELINES or self.clusterer is not None

    def setting(self, key: str) -> Any:
        """As given, or else the default. None if the method has no such setting."""
        defaults = DEFAULTS.get(self.name, {})
        return getattr(self, key) or defaults.get(key)

    @property
    def steps(self) -> int:
        return self.setting("m_max")

    def __str__(self) -> str:
        shown = [key for key in DEFAULTS.get(self.name, {}) if key not in ("step", *SWITCHES)]
        settings = [f"{key} {self.setting(key):.10g}" for key in shown]
        switches = [key for key in SWITCHES if self.setting(key)]
        return ", ".join([self.name, *settings, *switches])

    @property
    def has_curves(self) -> bool:
        """Whether it makes one pick after another, among the points as they are, so that each can be scored."""
        return self.name in GREEDY and not self.affine

    def lift_for(self, points: Floats) -> Lift | None:
        """What `code` needs done to the points first. ssc has an affine form of its own."""
        return fit_lift(points) if self.affine and self.name != "ssc" else None

    def code(
        self, points: Floats, advance: Advance = unwatched, dictionary_size: int | None = None, **options: Any
    ) -> Coding:
        """Step 1 of Table II. The `options` are those of `pursue`.

        With a `dictionary_size`, only the points after the first so many are coded, over those first ones.
        """
        if self.name == "lsr":
            return ridge(points, self.setting("gamma"), self.steps, advance, dictionary_size)
        if self.name == "ssc":
            gamma = self.setting("gamma")
            keep = self.setting("keep")
            return sparse_subspace_codes(
                points, gamma, bool(self.affine), bool(self.outliers), keep, advance, dictionary_size
            )
        if self.name == "l1":
            return elastic_net(points, self.setting("gamma"), 1.0, advance, dictionary_size)
        if self.name == "ensc":
            return elastic_net(points, self.setting("gamma"), self.setting("l1_ratio"), advance, dictionary_size)
        (coding,) = self.code_each(points, [self.steps], advance=advance, dictionary_size=dictionary_size, **options)
        return coding

    def code_each(self, points: Floats, lengths: Sequence[int], **options: Any) -> list[Coding]:
        """A greedy method's coding for each m_max in `lengths`, all read off the longest."""
        if self.name == "tsc":
            return threshold_each(points, lengths, **options)
        fraction = self.setting("step") if self.name == "damped-mp" else 1.0
        rule = Rule(orthogonal=self.name == "omp", tau=float(self.tau), fraction=float(fraction))
        return pursue(points, rule, lengths, **options)
