"""Reading a plug-in and running its code. Its text travels to the workers with the trials."""

import re
import traceback
import uuid
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import lru_cache
from importlib import import_module
from importlib.machinery import PathFinder
from pathlib import Path
from types import ModuleType
from typing import Any

from ssc_cli.datasets.text import read_text
from ssc_cli.errors import InputError, ModelError, RunError, notices, plugin_output
from ssc_cli.plugins.helpers import MAX_BYTES, NEVER_REPLACED, Helper, Importer, helpers_of
from ssc_cli.plugins.hosting import held_by, hosted, one_numba_thread
from ssc_cli.plugins.seeding import seeding
from ssc_cli.results.provenance import digest

_KINDS = ("METHODS", "MODELS", "METRICS")


@dataclass(frozen=True)
class Plugin:
    path: str = ""
    name: str = ""  # as a module
    source: str = ""
    helpers: tuple[Helper, ...] = ()
    given: Mapping[str, Any] | None = field(default=None, compare=False)  # methods from a notebook, in place of a file
    # Each reading runs the file afresh, even in one process, since what it loads may have changed.
    reading: str = field(default_factory=lambda: uuid.uuid4().hex)
    is_quiet: bool = field(default_factory=lambda: plugin_output.disabled)

    @classmethod
    def read(cls, named: Path | Mapping[str, Any]) -> "Plugin":
        if isinstance(named, Mapping):
            plugin = cls(given=dict(named))
        else:
            source = read_text(named, MAX_BYTES)
            path = named.resolve()
            plugin = cls(str(path), _module_name(path), source, helpers_of(path, source))
        _check(plugin)  # A file that cannot be loaded is refused now.
        return plugin

    @property
    def fingerprint(self) -> str:
        """Nothing shows whether a notebook's functions have changed, so their work is never reused."""
        if self.given is not None:
            return self.reading
        return digest(self.source, *[(helper.name, helper.source.hex()) for helper in self.helpers])

    @property
    def paths(self) -> list[str]:
        return [self.path, *(helper.path for helper in self.helpers)]

    @property
    def imported(self) -> set[str]:
        """The modules of its own that have run in this process."""
        return _load(self)[1].has_run

    def copy(self, imported: Collection[str]) -> tuple[dict[str, bytes], list[str]]:
        """The files for a result folder, by their paths from its own, and a warning for each that is left out.

        People publish their results, so a helper is copied only if it has run, and lies in the plug-in's folder.
        """
        if self.given is not None:
            return {}, []
        own = Path(self.path)
        files = {own.name: _without_encoding(self.source)}
        warnings = []
        for helper in self.helpers:
            name = Path(helper.path).relative_to(own.parent).as_posix()
            if helper.is_linked_out:
                warnings.append(f"The results' copy of the plug-in lacks {name}, which is a link out of its folder.")
            elif helper.name in imported or helper.name in self.imported:
                files[name] = helper.source
            elif helper.source:
                warnings.append(f"The results' copy of the plug-in lacks {name}, which this run did not import.")
        return files, warnings

    @property
    def methods(self) -> Mapping[str, Any]:
        return self.functions("METHODS")

    def functions(self, kind: str) -> Mapping[str, Any]:
        """Its METHODS, MODELS or METRICS."""
        found = getattr(_load(self)[0], kind, {})
        return found if _is_well_formed(found) else {}

    @contextmanager
    def running(self, name: str, kind: str = "method") -> Iterator[Callable[[int], None]]:
        """Run the function of this name inside. It yields a function that seeds all of the plug-in's random numbers."""
        module, importer = _load(self)
        failure = ModelError if kind == "model" else RunError
        with hosted(self.is_quiet), importer.in_place():
            held = held_by(value for each in (module, *importer.loaded().values()) for value in _globals(each))
            try:
                with one_numba_thread(held), seeding(held) as reseed:
                    yield reseed
            except RunError as error:
                raise failure(f"The {kind} '{name}' {error}") from None
            except (Exception, SystemExit) as error:
                raise failure(f"The {kind} '{name}' raised {self.describe(error)}") from None

    def describe(self, error: BaseException) -> str:
        """With the last line of the user's own files that led to it."""
        frames = [frame for frame in traceback.extract_tb(error.__traceback__) if frame.filename in self.paths]
        where = f" ({Path(frames[-1].filename).name}, line {frames[-1].lineno})" if frames else ""
        return f"{type(error).__name__}: {error}{where}"


def is_clusterer(method: Any) -> bool:
    return hasattr(method, "fit_predict")


def _globals(module: ModuleType) -> list[Any]:
    return [value for name, value in vars(module).items() if not name.startswith("__")]


def _without_encoding(source: str) -> bytes:
    """The text is already decoded, so a line that declares another encoding must not count."""
    return re.sub(r"(?m)^(\s*#.*)coding[:=]", r"\1", source, count=1).encode()


def _module_name(path: Path) -> str:
    """The name that the user's own `import` gives it, which Numba's cache stores, unless that is another module's."""
    name = path.stem
    other = PathFinder.find_spec(name)
    is_anothers = other is not None and other.origin is not None and Path(other.origin).resolve() != path
    if is_anothers or name in NEVER_REPLACED or name.startswith("__") or "." in name:
        return f"ssc_plugin_{name.replace('.', '_')}"
    return name


@lru_cache(maxsize=8)
def _load(plugin: Plugin) -> tuple[ModuleType, Importer]:
    if plugin.given is not None:
        module = ModuleType("plugin")
        vars(module)["METHODS"] = plugin.given
        return module, Importer([], Path())
    file_name = Path(plugin.path).name
    own_file = Helper(plugin.name, plugin.path, _without_encoding(plugin.source))
    importer = Importer([own_file, *plugin.helpers], Path(plugin.path).parent)
    with hosted(plugin.is_quiet), importer.in_place(), seeding() as reseed:
        reseed(0)  # What it draws as it loads must be the same in every worker.
        try:
            module = import_module(plugin.name)
        except (Exception, SystemExit) as error:
            raise InputError(f"{file_name} could not be loaded: {plugin.describe(error)}") from None
    return module, importer


def _is_well_formed(found: Any) -> bool:
    is_named = isinstance(found, Mapping) and all(isinstance(name, str) for name in found)
    return is_named and all(callable(each) or is_clusterer(each) for each in found.values())


def _check(plugin: Plugin) -> None:
    """A plug-in for an earlier release may use the names MODELS and METRICS for something else."""
    file_name = Path(plugin.path).name or "plugin"
    defined = {kind: found for kind, found in vars(_load(plugin)[0]).items() if kind in _KINDS}
    for kind, found in defined.items():
        if _is_well_formed(found):
            continue
        problem = f'{file_name} must define {kind} as a mapping of names to functions, such as {{"mine": function}}'
        for name, value in found.items() if isinstance(found, Mapping) else ():
            if not (callable(value) or is_clusterer(value)):
                problem += f", but '{name}' is a {type(value).__name__}, which cannot be called and has no fit_predict"
                break
        if kind == "METHODS" or not plugin.methods:
            raise InputError(f"{problem}.")
        notices.warning(f"{problem}. Its {kind} are not used.")
    if not any(map(plugin.functions, _KINDS)):
        raise InputError(f'{file_name} must define METHODS, MODELS or METRICS, such as {{"my-method": function}}.')
