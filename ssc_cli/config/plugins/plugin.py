"""Reading a plug-in and running its code. Its text travels to the workers with the trials."""

import re
import traceback
import uuid
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import lru_cache, partial
from importlib import import_module
from importlib.machinery import PathFinder
from pathlib import Path
from types import ModuleType
from typing import Any

from ssc_cli.config.plugins.beside import NEVER_REPLACED, Helper, Importer, helpers_of
from ssc_cli.config.plugins.hosting import generators_among, held_by, hosted, one_numba_thread, reseed
from ssc_cli.datasets.text import read_text
from ssc_cli.errors import InputError, RunError
from ssc_cli.results.provenance import digest

_MAX_BYTES = 2**22


@dataclass(frozen=True)
class Plugin:
    path: str
    name: str  # as a module
    source: str
    helpers: tuple[Helper, ...]
    # Each reading runs the file afresh, even in one process, since what it loads may have changed.
    reading: str = field(default_factory=lambda: uuid.uuid4().hex)

    @classmethod
    def read(cls, path: Path) -> "Plugin":
        source = read_text(path, _MAX_BYTES)
        path = path.resolve()
        plugin = cls(str(path), _module_name(path), source, helpers_of(path, source))
        _load(plugin)  # A file that cannot be loaded is refused now.
        return plugin

    @property
    def fingerprint(self) -> str:
        return digest(self.source, *[(helper.name, helper.source.hex()) for helper in self.helpers])

    @property
    def methods(self) -> Mapping[str, Any]:
        module, _ = _load(self)
        return module.METHODS

    @contextmanager
    def running(self, name: str) -> Iterator[Callable[[int], None]]:
        """Run the method of this name inside. It yields a function that seeds all of the plug-in's random numbers."""
        _, importer = _load(self)
        with hosted(), importer.in_place():
            held = held_by(value for module in importer.loaded() for value in _globals(module))
            try:
                with one_numba_thread(held):
                    yield partial(reseed, generators=generators_among(held))
            except RunError as error:
                raise RunError(f"The method '{name}' {error}") from None
            except (Exception, SystemExit) as error:
                raise RunError(f"The method '{name}' raised {self.describe(error)}") from None

    def describe(self, error: BaseException) -> str:
        """With the last line of the user's own files that led to it."""
        own_files = {self.path, *(helper.path for helper in self.helpers)}
        frames = [frame for frame in traceback.extract_tb(error.__traceback__) if frame.filename in own_files]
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
    file_name = Path(plugin.path).name
    own_file = Helper(plugin.name, plugin.path, _without_encoding(plugin.source))
    importer = Importer([own_file, *plugin.helpers], Path(plugin.path).parent)
    with hosted(), importer.in_place():
        reseed(0)  # What it draws as it loads must be the same in every worker.
        try:
            module = import_module(plugin.name)
        except (Exception, SystemExit) as error:
            raise InputError(f"{file_name} could not be loaded: {plugin.describe(error)}") from None
    found = getattr(module, "METHODS", None)
    if not isinstance(found, Mapping) or not found or not all(isinstance(name, str) for name in found):
        raise InputError(f'{file_name} must define METHODS, such as {{"my-method": function}}.')
    for name, method in found.items():
        if not (callable(method) or is_clusterer(method)):
            raise InputError(
                f"{file_name} must define METHODS as functions or scikit-learn clusterers, but '{name}' is a "
                f"{type(method).__name__}, which has no fit_predict."
            )
    return module, importer
