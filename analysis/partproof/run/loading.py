"""Importing a design's Python files, always from their source and never mixed with another design's."""

import pkgutil
import re
import sys
from collections.abc import Sequence
from dataclasses import dataclass, field
from importlib import import_module, invalidate_caches
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path
from types import CodeType, ModuleType

from partproof.run import preload
from partproof.run.faults import is_users


class _SourceOnly(SourceFileLoader):
    """Python trusts a .pyc if the source has the same size and second, which a quick edit can leave so."""

    def get_code(self, fullname: str) -> CodeType:
        return compile(self.get_data(self.path), self.path, "exec", dont_inherit=True)


@dataclass
class _Finder:
    """Finds modules as Python does, and keeps track of those that belong to the design."""

    folders: list[str] = field(default_factory=list)
    loaded: set[str] = field(default_factory=set)

    def find_spec(
        self, name: str, path: Sequence[str] | None = None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        spec = PathFinder.find_spec(name, path, target)
        if spec and spec.origin and isinstance(spec.loader, SourceFileLoader) and is_users(spec.origin):
            spec.loader = _SourceOnly(name, spec.origin)
            self.loaded.add(name)
            return spec
        if spec and spec.origin is None and any(map(is_users, spec.submodule_search_locations or ())):
            self.loaded.add(name)  # a folder without __init__.py
        return None

    def look_in(self, folders: list[str]) -> None:
        """Two designs may each have a `helpers.py`, so the modules of the last one are forgotten."""
        if not any(finder is self for finder in sys.meta_path):
            sys.meta_path.insert(sys.meta_path.index(PathFinder), self)
        if folders != self.folders:
            from partproof.mesh import process  # it brings NumPy, which `--help` does without

            process.design_folders.update(folders)
            if _hide_a_library(folders):
                preload.solvers()
            while self.loaded:
                sys.modules.pop(self.loaded.pop(), None)
            sys.path[:] = [*folders, *(entry for entry in sys.path if entry not in self.folders)]
            self.folders = folders
            invalidate_caches()


_FINDER = _Finder()


def _hide_a_library(folders: list[str]) -> bool:
    """Whether a file there, such as `queue.py`, would stand in for a module that we have yet to import."""
    specs = (PathFinder.find_spec(module.name) for module in pkgutil.iter_modules(folders))
    return any(spec and spec.origin and not is_users(spec.origin) for spec in specs)


def in_progress() -> bool:
    """Whether this process loads designs, and so is a worker."""
    return bool(_FINDER.folders)


def source_files() -> list[Path]:
    """The design's Python files that have been imported."""
    files = (getattr(sys.modules.get(name), "__file__", None) for name in _FINDER.loaded)
    return sorted(Path(file) for file in files if file)


def import_file(path: Path, project: Path) -> ModuleType:
    """Import a file, which may import what lies beside it, in its package, or in the `project` folder."""
    top = path.parent
    while (top / "__init__.py").is_file() and top.name.isidentifier() and top != project:
        top = top.parent
    _FINDER.look_in(list(dict.fromkeys(map(str, (top, path.parent, project)))))
    package = path.parent.relative_to(top).parts
    if package and path.stem.isidentifier() and path.suffix == ".py":
        return import_module(".".join([*package, path.stem]))
    name = "_design_" + re.sub(r"\W", "_", path.stem) + f"_{abs(hash(path)):x}"  # it may be called `json.py`
    if name not in sys.modules:
        spec = spec_from_file_location(name, path, loader=_SourceOnly(name, str(path)))
        assert spec and spec.loader
        _FINDER.loaded.add(name)
        sys.modules[name] = module_from_spec(spec)
        try:
            spec.loader.exec_module(sys.modules[name])
        except BaseException:
            del sys.modules[name]
            raise
    return sys.modules[name]
