"""Reading a plug-in and running its code. Its text travels to the workers with the trials."""

import sys
import traceback
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path
from types import ModuleType
from typing import Any

from ssc_cli.config.plugins.beside import Helper, Importer, helpers_of
from ssc_cli.config.plugins.hosting import generators_in, hosted, reseed
from ssc_cli.datasets.text import read_text
from ssc_cli.errors import InputError, RunError
from ssc_cli.results.provenance import digest

_MAX_BYTES = 2**22


@dataclass(frozen=True)
class Plugin:
    path: str
    source: str
    helpers: tuple[Helper, ...]

    @classmethod
    def read(cls, path: Path) -> "Plugin":
        source = read_text(path, _MAX_BYTES)
        path = path.resolve()
        plugin = cls(str(path), source, helpers_of(path, source))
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
        module, importer = _load(self)
        with hosted(), importer.in_place():
            generators = generators_in([module, *importer.modules.values()])
            try:
                yield partial(reseed, generators=generators)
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


@cache
def _load(plugin: Plugin) -> tuple[ModuleType, Importer]:
    file_name = Path(plugin.path).name
    module = ModuleType(f"ssc_plugin_{plugin.fingerprint[:12]}")
    module.__file__ = plugin.path
    sys.modules[module.__name__] = module
    importer = Importer(plugin.helpers)
    with hosted(), importer.in_place():
        reseed(0)  # What it draws as it loads must be the same in every worker.
        try:
            exec(compile(plugin.source, plugin.path, "exec"), vars(module))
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
