"""The Python files beside a plug-in that it imports. They are read once, and then imported from that text.

So they travel to the workers with the plug-in, an edit to one is noticed, and no stale bytecode is run.
"""

import ast
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from importlib.util import resolve_name, spec_from_file_location
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple

NEVER_REPLACED = {*sys.stdlib_module_names, "ssc_cli"}


class Helper(NamedTuple):
    name: str  # as it is imported
    path: str
    source: bytes


def helpers_of(plugin: Path, source: str) -> tuple[Helper, ...]:
    """All that it imports from its own folder, directly or through one another."""
    found: dict[str, Helper] = {}
    wanted = list(_imported_names(source, package=""))
    while wanted:
        name = wanted.pop()
        if name in found or name.partition(".")[0] in NEVER_REPLACED:
            continue
        place = plugin.parent.joinpath(*name.split("."))
        parent = name.rpartition(".")[0]
        holds_a_helper = any(other.startswith(f"{name}.") for other in found)
        file = next(filter(Path.is_file, (place / "__init__.py", place.with_suffix(".py"))), None)
        if file and file != plugin:
            found[name] = Helper(name, str(file), file.read_bytes())
            wanted += _imported_names(found[name].source, name if file.stem == "__init__" else parent)
        elif holds_a_helper:  # A package needs no __init__.py.
            found[name] = Helper(name, str(place / "__init__.py"), b"")
        if parent:
            wanted.append(parent)
    return tuple(sorted(found.values()))


def _imported_names(source: str | bytes, package: str) -> Iterator[str]:
    with suppress(SyntaxError, ValueError):  # Running the file reports its faults.
        for node in ast.walk(ast.parse(source)):
            with suppress(ImportError):
                names = [resolve_name(name, package) for name in _names_in(node)]
                yield from (name for name in names if all(map(str.isidentifier, name.split("."))))


def _names_in(node: ast.AST) -> list[str]:
    match node:
        case ast.Import(names):
            return [each.name for each in names]
        case ast.ImportFrom(None, names, level):
            return ["." * level + each.name for each in names]
        case ast.ImportFrom(module, names, level):
            return [f"{'.' * level}{module}.{each.name}" for each in names] + [f"{'.' * level}{module}"]
        case ast.Call(function, [ast.Constant(str(name)), *_]) if "import" in ast.unparse(function):
            return [name]
    return []


class Importer(MetaPathFinder, Loader):
    def __init__(self, helpers: Iterable[Helper], folder: Path) -> None:
        self._folder = str(folder)
        self._helpers = {helper.name: helper for helper in helpers}
        self._modules: dict[str, ModuleType] = {}

    def find_spec(self, name: str, *_: Any, **__: Any) -> ModuleSpec | None:
        if name not in self._helpers:
            return None
        path = Path(self._helpers[name].path)
        folders = [str(path.parent)] if path.stem == "__init__" else None
        return spec_from_file_location(name, path, loader=self, submodule_search_locations=folders)

    def exec_module(self, module: ModuleType) -> None:
        helper = self._helpers[module.__name__]
        exec(compile(helper.source, helper.path, "exec"), vars(module))

    @contextmanager
    def in_place(self) -> Iterator[None]:
        """The calling program keeps any modules of its own that have the same names."""
        displaced = self._take_out()
        sys.modules.update(self._modules)
        sys.meta_path.insert(0, self)
        sys.path.append(self._folder)  # For the processes that a plug-in starts.
        try:
            yield
        finally:
            _remove_last(sys.path, self._folder)
            sys.meta_path.remove(self)
            self._modules = self._take_out()
            sys.modules.update(displaced)

    def loaded(self) -> list[ModuleType]:
        return list(self._modules.values())

    def _take_out(self) -> dict[str, ModuleType]:
        return {name: sys.modules.pop(name) for name in self._helpers if name in sys.modules}


def _remove_last(folders: list[str], folder: str) -> None:
    if folder in folders:
        del folders[len(folders) - 1 - folders[::-1].index(folder)]
