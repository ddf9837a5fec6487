"""The keys that experiments' configs share, and their limits. The defaults are the files in configs/."""

from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, model_validator

from ssc_cli.core.methods import CODERS, DEFAULT_STEP, Method, standard_name
from ssc_cli.core.pipeline import METHODS
from ssc_cli.core.synthetic import dimensions_needed
from ssc_cli.datasets.files import MAX_POINTS

BASELINES = ("kmeans", "knn-spectral")


def _listed(value: Any) -> Any:
    if isinstance(value, str) and "," in value:
        return [part.strip() for part in value.split(",")]
    return [] if value is None else value if isinstance(value, list) else [value]


def _whole(value: Any) -> Any:
    """Accept 1e3 for 1000."""
    return float(value) if isinstance(value, str) and "e" in value.lower() and value[0].isdigit() else value


def _word(value: Any) -> Any:
    return value.strip().lower() if isinstance(value, str) else value


def _each_method_once(value: Any) -> Any:
    names = [str(name).strip().lower().replace("_", "-") for name in value] if isinstance(value, dict) else []
    if repeated := [name for name in names if names.count(name) > 1]:
        raise ValueError(f"'{repeated[0]}' is given twice. Put its settings together")
    return value


Listed = BeforeValidator(_listed)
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
MethodName = Annotated[str, BeforeValidator(lambda name: standard_name(name, (*METHODS, *BASELINES)))]


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)


class Settings(Section):
    command: ClassVar[str]
    trials: Count
    seed: Annotated[Whole, Field(ge=0)]


class MethodSettings(Section):
    m_max: Steps | None = None
    tau: Level | None = None
    step: Annotated[float, Field(gt=0, le=1)] | None = None


class ClusteringSettings(Settings):
    """What the experiments that run methods have in common."""

    methods: Annotated[list[MethodName], Listed, Distinct, NotEmpty]
    m_max: Steps | None
    tau: Level
    method_settings: Annotated[dict[MethodName, MethodSettings], BeforeValidator(_each_method_once)]

    @model_validator(mode="after")
    def _resolve_methods(self) -> Self:
        """Spell out each method's settings: its own, else the shared ones, else its defaults."""
        for name, own in self.method_settings.items():
            if name in BASELINES:
                raise ValueError(f"method_settings: {name} is a baseline and has no settings")
            if own.step is not None and name not in ("damped-mp", "auto"):
                raise ValueError(f"method_settings: step is a setting of damped-mp, not of {name}")
        resolved = {}
        for name in (name for name in self.methods if name not in BASELINES):
            own = self.method_settings.get(name, MethodSettings())
            resolved[name] = MethodSettings(
                m_max=own.m_max or self.m_max or (Method(name).steps if name in CODERS else None),
                tau=self.tau if own.tau is None else own.tau,
                step=own.step or (DEFAULT_STEP if name == "damped-mp" else None),
            )
        self.method_settings = resolved
        return self

    def resolved_methods(self) -> list[Method]:
        own = (self.method_settings.get(name, MethodSettings()) for name in self.methods)
        return [Method(name, s.m_max, s.tau or 0.0, s.step) for name, s in zip(self.methods, own, strict=True)]


class SweepSettings(ClusteringSettings):
    study: Annotated[str, Field(max_length=60, coerce_numbers_to_str=True)] | None
    m_max_sweep: Annotated[list[Steps], Listed, Distinct]
    kmeans_start: Annotated[Literal["k-means++", "random"], Word]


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
            raise ValueError(
                f"ambient_dim: {self.subspaces} {construction} subspaces of dimension {self.subspace_dim} need "
                f"at least {needed} dimensions, not {self.ambient_dim}. Raise it, or lower subspaces or subspace_dim"
            )
        if not 2 <= self.points <= MAX_POINTS:
            raise ValueError(
                f"points_per_subspace: a trial would have {self.points:,} points; the limit is 2 to {MAX_POINTS:,}"
            )
