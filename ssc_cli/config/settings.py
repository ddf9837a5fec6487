"""The keys that experiments' configs share, and their limits. The defaults are the files in configs/."""

import json
import math
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from itertools import product
from typing import Annotated, Any, ClassVar, Literal

import numpy as np
from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, JsonValue, PrivateAttr, create_model

from ssc_cli.core.synthetic import (
    Sample,
    affinity_reached,
    dimensions_needed,
    random_affinity,
    sample_subspaces,
    subspace_bases,
)
from ssc_cli.datasets.files import MAX_POINTS
from ssc_cli.plugins.plugin import Plugin
from ssc_cli.results.axes import SIZES, Size, size_name
from ssc_cli.results.custom import is_number


def as_list(value: Any) -> Any:
    if isinstance(value, str) and "," in value:
        return [part.strip() for part in value.split(",")]
    if value is None:
        return []
    return value if isinstance(value, list) else [value]


def _whole(value: Any) -> Any:
    """Accept 1e3 for 1000."""
    return float(value) if isinstance(value, str) and "e" in value.lower() and value[0].isdigit() else value


def _word(value: Any) -> Any:
    return value.strip().lower() if isinstance(value, str) else value


def _distinct(values: list[float]) -> list[float]:
    """Each once, as the eight digits of a table tell them apart."""
    first: dict[str, float] = {}
    for value in values:
        first.setdefault(f"{value + 0:.8g}", value)
    return list(first.values())


Listed = BeforeValidator(as_list)
Distinct = AfterValidator(_distinct)
MayBeNull = BeforeValidator(lambda value: value or {})
NotEmpty = Field(min_length=1)
Word = BeforeValidator(_word)
Whole = Annotated[int, BeforeValidator(_whole)]
Count = Annotated[Whole, Field(ge=1, le=10**7)]
Steps = Annotated[Whole, Field(ge=1, le=10_000)]
Level = Annotated[float, Field(ge=0, le=1e6)]
Levels = Annotated[list[Level], Listed, Distinct]
Affinity = Annotated[float, Field(ge=0, le=1)]
Affinities = Annotated[list[Affinity], Listed, Distinct]
Construction = Annotated[Literal["equiangular", "intersecting", "random"], Word]


def _checked_sweep(sweep: dict[str, list[Any]]) -> dict[str, list[Any]]:
    """Each value once."""
    for key, values in sweep.items():
        sweep[key] = list({value if is_number(value) else json.dumps(value): value for value in values}.values())
    count = math.prod(map(len, sweep.values()))
    if count > MOST_COMBINATIONS:
        raise ValueError(f"its lists make {count:,} combinations; the limit is {MOST_COMBINATIONS:,}")
    return sweep


MOST_COMBINATIONS = 10_000
_Values = Annotated[list[JsonValue], BeforeValidator(lambda each: each if isinstance(each, list) else [each]), NotEmpty]
Sweep = Annotated[dict[str, _Values], AfterValidator(_checked_sweep)]


def combinations(sweep: Mapping[str, Sequence[Any]]) -> list[dict[str, Any]]:
    """With the last key changing fastest."""
    return [dict(zip(sweep, values, strict=True)) for values in product(*sweep.values())]


class KeyProblem(ValueError):
    """What a check of several keys together finds wrong with one of them."""

    def __init__(self, key: str, problem: str) -> None:
        super().__init__(f"{key}: {problem}")
        self.key = key


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)


class Settings(Section):
    command: ClassVar[str]
    # A run may gain values of these keys, since no row depends on them beyond its own case and method.
    axes: ClassVar[tuple[str, ...]] = ("trials",)
    trials: Count
    seed: Annotated[Whole, Field(ge=0)]
    _plugin: Plugin | None = PrivateAttr(None)
    _asked: set[str] = PrivateAttr(default_factory=set)
    _by_flag: set[str] = PrivateAttr(default_factory=set)

    def model_post_init(self, context: Any) -> None:
        self._plugin = context and context["plugin"]

    @property
    def plugin(self) -> Plugin | None:
        return self._plugin

    @property
    def plugin_fingerprint(self) -> str | None:
        return self._plugin.fingerprint if self._plugin else None

    @property
    def methods_that_use_the_plugin(self) -> list[str]:
        return []

    def note_what_was_asked(self, asked: Collection[str], by_flag: Collection[str]) -> None:
        self._asked = set(asked)
        self._by_flag = set(by_flag)

    def was_asked(self, key: str) -> bool:
        return key in self._asked

    @property
    def warnings(self) -> list[str]:
        """The rule for every key that the user asked for: it takes effect, or they are told that it does not."""
        return [warning for key, warning in self.unused_keys(self._by_flag) if self.was_asked(key)]

    def unused_keys(self, by_flag: Collection[str]) -> Iterator[tuple[str, str]]:
        """Each key whose value does not do all that it says, with a sentence that explains why."""
        yield from ()

    def as_config(self) -> dict[str, Any]:
        """What repeats the run."""
        return self.model_dump(mode="json")

    def recorded(self) -> dict[str, Any]:
        """What the manifest says of it."""
        return self.as_config()

    def method_identity(self, label: str) -> Any:
        """What one method's rows depend on, beside the shared settings."""
        return None


def _value_of(size: Size) -> Any:
    return Annotated[Whole if size.is_whole else float, Field(ge=size.least, le=size.most)]


def _sizes(name: str, as_field: Callable[[Size], Any]) -> Any:
    fields = {key: as_field(size) for key, size in SIZES.items()}
    return create_model(name, __base__=Section, __module__=__name__, **fields)


def _list_of(size: Size) -> Any:
    return Annotated[list[_value_of(size)], Listed, Distinct, NotEmpty], [size.default]  # type: ignore[misc]


OneOfEachSize: Any = _sizes("OneOfEachSize", lambda size: (_value_of(size), size.default))
Models: Any = _sizes("Models", _list_of)


class Model(OneOfEachSize):
    """The size of a synthetic data set."""

    @property
    def points(self) -> int:
        return self.subspaces * self.points_per_subspace

    def draw_sample(self, rng: np.random.Generator, construction: str, affinity: float) -> Sample:
        bases = subspace_bases(rng, construction, affinity, self.ambient_dim, self.subspace_dim, self.subspaces)
        return sample_subspaces(rng, bases, self.points_per_subspace)

    def affinities(self, construction: str, asked: list[float]) -> list[float]:
        return [random_affinity(self.ambient_dim, self.subspace_dim)] if construction == "random" else asked

    def coinciding(self, construction: str, asked: list[float]) -> Iterator[str]:
        """A warning for each set of affinities that give the same subspaces."""
        by_reached: dict[float, list[str]] = defaultdict(list)
        for affinity in self.affinities(construction, asked):
            by_reached[affinity_reached(construction, affinity, self.subspace_dim)].append(f"{affinity:g}")
        for reached, names in by_reached.items():
            if len(names) > 1:
                yield (
                    f"With d = {self.subspace_dim}, intersecting subspaces reach {reached:.3g} for each of the "
                    f"affinities {', '.join(names)}. They differ only in their random draws."
                )

    def check_fit(self, construction: str, affinities: list[float]) -> None:
        if not self.affinities(construction, affinities):
            raise KeyProblem("affinity", f"it is empty, but {construction} subspaces need at least 1 item")
        needed = dimensions_needed(construction, min(affinities, default=0), self.subspace_dim, self.subspaces)
        size = size_name({key: getattr(self, key) for key in SIZES})
        if needed > self.ambient_dim:
            raise KeyProblem(
                "ambient_dim",
                f"{self.subspaces} {construction} subspaces of dimension {self.subspace_dim} need at least {needed} "
                f"dimensions, not {self.ambient_dim} ({size}). Raise it, or lower subspaces or subspace_dim",
            )
        if not 2 <= self.points <= MAX_POINTS:
            raise KeyProblem(
                "points_per_subspace",
                f"a trial would have {self.points:,} points ({size}); the limit is 2 to {MAX_POINTS:,}",
            )


RANDOM_HAS_NO_AFFINITY = "affinity has no effect, since random subspaces have √(d/n)."
