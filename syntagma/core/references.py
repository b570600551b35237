"""Finds the parameters that name other models and datasets."""

from collections.abc import Mapping
from typing import Any, TypeVar

from pydantic import BaseModel

from syntagma.core.algorithm import DatasetRef, ModelRef

_Marker = TypeVar("_Marker", ModelRef, DatasetRef)


def references(params: BaseModel, kind: type[_Marker]) -> dict[str, tuple[str, _Marker]]:
    """Map each role ("encoder", "routes.spam") to the name given for it, and its marker."""
    found = {}
    for name, field in type(params).model_fields.items():
        for marker in field.metadata:
            value = getattr(params, name)
            if not isinstance(marker, kind) or value is None:
                continue
            if isinstance(value, Mapping):
                found.update({f"{name}.{key}": (item, marker) for key, item in value.items()})
            else:
                found[name] = (value, marker)
    return found


def with_references(params: Mapping[str, Any], names: Mapping[str, str]) -> dict[str, Any]:
    """Rewrite parameters, as JSON, so that each role has the given name."""
    rewritten = dict(params)
    for role, name in names.items():
        parameter, dot, key = role.partition(".")
        rewritten[parameter] = {**rewritten.get(parameter, {}), key: name} if dot else name
    return rewritten
