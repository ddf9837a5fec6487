"""The built-in methods, and `Method`, which is any one of them with its settings."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from ssc_cli.core.arrays import Floats, Ints
from ssc_cli.core.coding.admm import SSC
from ssc_cli.core.coding.coder import Coder
from ssc_cli.core.coding.elastic_net import ENSC, L1
from ssc_cli.core.coding.lift import Lift, fit_lift
from ssc_cli.core.coding.options import SWITCHES, MethodOptions
from ssc_cli.core.coding.pursuit.coders import DAMPED_MP, MP, OMP
from ssc_cli.core.coding.result import Advance, Coding, unwatched
from ssc_cli.core.coding.ridge import LSR
from ssc_cli.core.coding.threshold import TSC

CODERS = {coder.name: coder for coder in (MP, OMP, DAMPED_MP, TSC, L1, ENSC, LSR, SSC)}
# auto passes these settings on to the coders among its candidates, which have their own defaults.
AUTO = Coder("auto", settings={key: replace(each, default=None) for key, each in DAMPED_MP.settings.items()})
METHODS = CODERS | {AUTO.name: AUTO}
BASELINES = ("kmeans", "knn-spectral")  # scikit-learn's, which experiments run for comparison.
BUILT_IN = (*METHODS, *BASELINES)
METHOD_NAME = r"[^\W_](?:[\w .+=()/&%-]*[\w.+)%-])?"  # What users may call their own.


@dataclass(frozen=True)
class Method(MethodOptions):
    """A method and its settings. `None` stands for the method's own default.

    Pickled estimators name this class and this module.
    """

    name: str
    m_max: int | None = None
    tau: float = 0.0
    alias: str | None = None  # its name in results, where one method runs with several settings
    own_record: Coder | None = field(default=None, compare=False)  # of a user's own coder
    clusterer: Callable[[Floats, int, int], Ints] | None = None  # a user's own, from points, K and a seed to labels

    @property
    def coder(self) -> Coder:
        """Its record, which is blank if it gives only labels."""
        return self.own_record or METHODS.get(self.name) or Coder(self.name)

    @property
    def is_auto(self) -> bool:
        return self.coder is AUTO

    @property
    def label(self) -> str:
        return self.alias or self.name

    @property
    def gives_only_labels(self) -> bool:
        """Such a method makes no graph, and sees the points as they were read."""
        return self.name in BASELINES or self.clusterer is not None

    def takes(self, key: str) -> bool:
        """Whether this setting bears on its result."""
        if key == "tau":
            return self.coder.has_residual or self.is_auto
        if key == "affine":
            return not self.gives_only_labels
        return key in self.coder.settings

    def setting(self, key: str) -> Any:
        """As given, or else the default. None if the method has no such setting."""
        declared = self.coder.settings.get(key)
        return getattr(self, key) or (declared.default if declared else None)

    @property
    def settings(self) -> dict[str, Any]:
        """All that its record declares."""
        return {key: self.setting(key) for key in self.coder.settings}

    @property
    def steps(self) -> int:
        return self.setting("m_max")

    def __str__(self) -> str:
        """Released results hold these names, which never gave the step."""
        shown = [key for key, each in self.coder.settings.items() if each.default and key != "step"]
        numbers = [f"{key} {self.setting(key):.10g}" for key in shown]
        switches = [key for key in SWITCHES if self.setting(key)]
        return ", ".join([self.name, *numbers, *switches])

    @property
    def has_curves(self) -> bool:
        """Whether it makes one selection after another, among the points as they are, so that each can be scored."""
        return self.coder.is_greedy and not self.affine

    @property
    def has_aod(self) -> bool:
        """Whether its selections also leave a residual, whose angle to a subspace can be measured."""
        return self.has_curves and self.coder.has_residual

    @property
    def has_tau_to_sweep(self) -> bool:
        """Whether it can stop at a length of the residual, which can then be measured among the points as they are."""
        return self.coder.has_residual and not self.affine

    def lift_for(self, points: Floats) -> Lift | None:
        """What `code` needs done to the points first, unless the coder has an affine form of its own."""
        return fit_lift(points) if self.affine and "affine" not in self.coder.settings else None

    def code(
        self, points: Floats, advance: Advance = unwatched, dictionary_size: int | None = None, **options: Any
    ) -> Coding:
        """Step 1 of Table II. `Coder` explains the arguments. A greedy method takes the `options` of `pursue`."""
        options |= {"advance": advance, "dictionary_size": dictionary_size}
        if self.coder.is_greedy:
            (coding,) = self.code_each(points, [self.steps], **options)
            return coding
        assert self.coder.function
        if self.coder.has_residual:
            options["tau"] = self.tau
        return self.coder.function(points, **self.settings, **options)

    def code_each(self, points: Floats, lengths: Sequence[int], **options: Any) -> list[Coding]:
        """A greedy method's coding for each m_max in `lengths`, all read off the longest."""
        assert self.coder.function
        settings = {key: value for key, value in self.settings.items() if key != "m_max"}
        if self.coder.has_residual:
            settings["tau"] = self.tau
        return self.coder.function(points, lengths, **settings, **options)
