"""An import hook that answers an old module name with the module that has taken its place."""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from importlib.util import find_spec
from types import ModuleType
from typing import Any

from app.compatibility.moved import GROUPED, RENAMED, ROUTES, SCATTERED

_NEW_NAMES = RENAMED | {
    old: f"{package}.{old.rpartition('.')[2]}"
    for package, modules in GROUPED.items()
    for old in modules.split()
}


def new_name(old: str) -> str | None:
    """A module that is not listed went where its package did."""
    package, _, last = old.rpartition(".")
    if old in _NEW_NAMES or not package:
        return _NEW_NAMES.get(old)
    moved_package = new_name(package)
    return moved_package and f"{moved_package}.{last}"


class MovedModules(MetaPathFinder, Loader):
    """Comes last in `sys.meta_path`, so it hears only of modules that do not exist."""

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        top, _, old = name.partition(".")
        if top != "app":
            return None
        if old.removeprefix("api.operations.") in ROUTES.keys() - {old}:
            return ModuleSpec(name, _Routes())
        moved = new_name(old)
        found = find_spec(moved) if moved else None
        if found and found.submodule_search_locations is None:
            return ModuleSpec(name, self, loader_state=[*SCATTERED.get(old, "").split(), moved])
        is_package = found or any(listed.startswith(f"{old}.") for listed in _NEW_NAMES)
        return ModuleSpec(name, self, is_package=True) if is_package else None

    def exec_module(self, module: ModuleType) -> None:
        """An old package stays empty. An old module becomes the new one, or a view of several."""
        if module.__spec__ and (names := module.__spec__.loader_state):
            homes = list(map(import_module, names))
            if len(homes) == 1:
                sys.modules[module.__name__] = homes[0]
            else:
                vars(module).update(_names_of(homes))


class _Routes(Loader):
    def exec_module(self, module: ModuleType) -> None:
        paths = ROUTES[module.__name__.rpartition(".")[2]]
        vars(module).update(import_module("app.compatibility.routes").names_for(paths))


def _names_of(modules: Sequence[ModuleType]) -> dict[str, Any]:
    found = (item for module in reversed(modules) for item in vars(module).items())
    return {name: value for name, value in found if not name.startswith("__")}
