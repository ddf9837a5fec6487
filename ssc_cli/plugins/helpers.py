"""The Python files beside a plug-in that it imports. They are read once, and then imported from that text.

So they travel to the workers with the plug-in, an edit to one is noticed, and no stale bytecode is run.
"""

import ast
import re
import sys
from collections.abc import Iterable, Iterator
from contextlib import chdir, contextmanager, suppress
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from importlib.util import resolve_name, spec_from_file_location
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple

from ssc_cli.errors import InputError

NEVER_REPLACED = {*sys.stdlib_module_names, "ssc_cli"}
MAX_BYTES = 2**22  # of a plug-in and its helpers together
_FALSE_ON_IMPORT = re.compile(r"__name__ == '__main__'|'__main__' == __name__|(\w+\.)?TYPE_CHECKING")


class Helper(NamedTuple):
    name: str  # as it is imported
    path: str
    source: bytes
    is_linked_out: bool = False  # A link leads to it, and it is really outside the plug-in's folder.


def helpers_of(plugin: Path, source: str) -> tuple[Helper, ...]:
    """All that it may import from its own folder, directly or through one another."""
    found: dict[str, Helper] = {}
    size = len(source)
    wanted = list(_imported_names(source, package=""))
    while wanted:
        name = wanted.pop()
        if name in found or name.partition(".")[0] in NEVER_REPLACED:
            continue
        parent = name.rpartition(".")[0]
        place = Path(*name.split("."))
        file = _listed(plugin.parent, place / "__init__.py") or _listed(plugin.parent, place.with_suffix(".py"))
        if file and file != plugin:
            size += file.stat().st_size
            if size > MAX_BYTES:
                raise InputError(
                    f"With {file}, the plug-in and the files that it imports pass the limit of {MAX_BYTES // 2**20} "
                    "MiB. Keep data in a file that it reads, or install that module."
                )
            found[name] = Helper(name, str(file), file.read_bytes(), not file.resolve().is_relative_to(plugin.parent))
            wanted += _imported_names(found[name].source, name if file.stem == "__init__" else parent)
        elif any(other.startswith(f"{name}.") for other in found):  # A package needs no __init__.py.
            found[name] = Helper(name, str(plugin.parent / place / "__init__.py"), b"")
        if parent:
            wanted.append(parent)
    return tuple(sorted(found.values()))


def _listed(folder: Path, relative: Path) -> Path | None:
    """The file of exactly this name. On macOS and Windows, `is_file` would take gomp.py for GOMP.py."""
    path = folder
    for part in relative.parts:
        if not (path / part).exists() or not path.is_dir() or part not in (each.name for each in path.iterdir()):
            return None
        path /= part
    return path if path.is_file() else None


def _imported_names(source: str | bytes, package: str) -> Iterator[str]:
    with suppress(SyntaxError, ValueError):  # Running the file reports its faults.
        for node in _nodes_that_may_run(ast.parse(source)):
            with suppress(ImportError):
                names = [resolve_name(name, package) for name in _names_in(node)]
                yield from (name for name in names if all(map(str.isidentifier, name.split("."))))


def _nodes_that_may_run(tree: ast.AST) -> Iterator[ast.AST]:
    waiting = [tree]
    while waiting:
        node = waiting.pop()
        yield node
        if isinstance(node, ast.If) and _FALSE_ON_IMPORT.fullmatch(ast.unparse(node.test)):
            waiting += node.orelse
        else:
            waiting += ast.iter_child_nodes(node)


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
        self.has_run: set[str] = set()
        self._working_folder: Path | None = None  # if the plug-in has changed it

    def find_spec(self, name: str, *_: Any, **__: Any) -> ModuleSpec | None:
        if name not in self._helpers:
            return None
        path = Path(self._helpers[name].path)
        folders = [str(path.parent)] if path.stem == "__init__" else None
        return spec_from_file_location(name, path, loader=self, submodule_search_locations=folders)

    def exec_module(self, module: ModuleType) -> None:
        helper = self._helpers[module.__name__]
        self.has_run.add(helper.name)
        exec(compile(helper.source, helper.path, "exec"), vars(module))

    @contextmanager
    def in_place(self) -> Iterator[None]:
        """The calling program keeps any modules of its own that have the same names, and its working folder."""
        callers_folder = Path.cwd()
        displaced = self._take_out()
        sys.modules.update(self._modules)
        sys.meta_path.insert(0, self)
        sys.path.append(self._folder)  # For the processes that a plug-in starts.
        try:
            with chdir(self._working_folder or callers_folder):
                yield
                self._working_folder = None if Path.cwd() == callers_folder else Path.cwd()
        finally:
            _remove_last(sys.path, self._folder)
            sys.meta_path.remove(self)
            self._modules = self._take_out()
            sys.modules.update(displaced)

    def loaded(self) -> dict[str, ModuleType]:
        return self._modules

    def _take_out(self) -> dict[str, ModuleType]:
        return {name: sys.modules.pop(name) for name in self._helpers if name in sys.modules}


def _remove_last(folders: list[str], folder: str) -> None:
    if folder in folders:
        del folders[len(folders) - 1 - folders[::-1].index(folder)]
