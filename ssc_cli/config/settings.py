"""The keys that experiments' configs share, and their limits. The defaults are the files in configs/."""

from collections.abc import Collection, Iterator
from typing import Annotated, Any, ClassVar, Literal

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, PrivateAttr

from ssc_cli.core.synthetic import dimensions_needed
from ssc_cli.datasets.files import MAX_POINTS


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


Listed = BeforeValidator(as_list)
Distinct = AfterValidator(lambda values: list(dict.fromkeys(values)))
NotEmpty = Field(min_length=1)
Word = BeforeValidator(_word)
Whole = Annotated[int, BeforeValidator(_whole)]
Count = Annotated[Whole, Field(ge=1, le=10**7)]
Steps = Annotated[Whole, Field(ge=1, le=10_000)]
Level = Annotated[float, Field(ge=0, le=1e6)]
Levels = Annotated[list[Level], Listed, Distinct]
Affinity = Annotated[float, Field(ge=0, le=1)]
Affinities = Annotated[list[Affinity], Listed, Distinct, NotEmpty]
Construction = Annotated[Literal["equiangular", "intersecting"], Word]


class KeyProblem(ValueError):
    """What a check of several keys together finds wrong with one of them."""

    def __init__(self, key: str, problem: str) -> None:
        super().__init__(f"{key}: {problem}")
        self.key = key


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)


class Settings(Section):
    command: ClassVar[str]
    trials: Count
    seed: Annotated[Whole, Field(ge=0)]
    _plugin: str | None = PrivateAttr(None)
    _warnings: list[str] = PrivateAttr(default_factory=list)

    def model_post_init(self, context: Any) -> None:
        if context and context["plugin"]:
            self._plugin = context["plugin"].fingerprint

    @property
    def plugin_fingerprint(self) -> str | None:
        return self._plugin

    @property
    def warnings(self) -> list[str]:
        return self._warnings

    def warn_of_idle_keys(self, asked: Collection[str], by_flag: Collection[str]) -> None:
        """The rule for every key that the user `asked` for: it takes effect, or they are told that it does not."""
        self._warnings = [warning for key, warning in self.idle_keys(by_flag) if key in asked]

    def idle_keys(self, by_flag: Collection[str]) -> Iterator[tuple[str, str]]:
        """Each key whose value does not do all that it says, with a sentence that explains why."""
        yield from ()

    def as_config(self) -> dict[str, Any]:
        """What repeats the run."""
        return self.model_dump(mode="json")

    def recorded(self) -> dict[str, Any]:
        """What the manifest says of it."""
        return self.as_config()


class Model(Section):
    """The size of a synthetic data set."""

    ambient_dim: Count
    subspace_dim: Count
    subspaces: Count
    points_per_subspace: Count

    @property
    def points(self) -> int:
        return self.subspaces * self.points_per_subspace

    def check_fit(self, construction: str, affinities: list[float]) -> None:
        needed = dimensions_needed(construction, min(affinities), self.subspace_dim, self.subspaces)
        if needed > self.ambient_dim:
            raise KeyProblem(
                "ambient_dim",
                f"{self.subspaces} {construction} subspaces of dimension {self.subspace_dim} need "
                f"at least {needed} dimensions, not {self.ambient_dim}. Raise it, or lower subspaces or subspace_dim",
            )
        if not 2 <= self.points <= MAX_POINTS:
            raise KeyProblem(
                "points_per_subspace", f"a trial would have {self.points:,} points; the limit is 2 to {MAX_POINTS:,}"
            )
