"""Describes what Python and shell callers can use, and finds what would break such a caller."""

import ast
import dataclasses
import enum
import importlib
import inspect
import logging
from pathlib import Path
from typing import Literal, TypeVar, get_args, get_origin, is_typeddict

import typer
from pydantic import BaseModel

import app

Parameter = inspect.Parameter
_POSITIONAL = (Parameter.POSITIONAL_ONLY, Parameter.POSITIONAL_OR_KEYWORD)
_NAMED = (Parameter.POSITIONAL_OR_KEYWORD, Parameter.KEYWORD_ONLY)
_VARIADIC = (Parameter.VAR_POSITIONAL, Parameter.VAR_KEYWORD)


def describe_modules():
    """For each module, the public names that it defines."""
    root = Path(app.__file__).parent
    described = {}
    for path in sorted(root.rglob("*.py")):
        name = ".".join(path.relative_to(root.parent).with_suffix("").parts)
        name = name.removesuffix(".__init__")
        if name.endswith(".__main__"):
            continue
        module = vars(importlib.import_module(name))
        described[name] = {
            defined: _describe(module[defined])
            for defined in _defined_names(ast.parse(path.read_bytes()).body)
            if not defined.startswith("_")
            and defined in module
            and not isinstance(module[defined], logging.Logger | TypeVar)
        }
    return described


def _defined_names(statements):
    for node in statements:
        if isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef | ast.ClassDef):
            yield node.name
        elif isinstance(node, ast.If | ast.Try):
            yield from _defined_names([*node.body, *node.orelse])
        elif not isinstance(node, ast.For | ast.With):
            for target in getattr(node, "targets", None) or [
                getattr(node, "target", None) or getattr(node, "name", None)
            ]:
                if target is not None:
                    yield from (n.id for n in ast.walk(target) if isinstance(n, ast.Name))


def _describe(value):
    """A function is its signature, a class is a dictionary, and anything else is None."""
    if not inspect.isclass(value):
        is_function = inspect.isroutine(value) or hasattr(value, "__wrapped__")
        return signature_text(value) if is_function else None
    ours = [vars(base) for base in value.__mro__ if _is_ours(base)]
    names = sorted({name for own in ours for name in own} | _fields(value))
    described = {}
    for name in names:
        if name in ("__call__", "__enter__", "__exit__", "__getitem__", "__iter__", "__len__") or (
            not name.startswith("_") and name != "model_config"
        ):
            member = getattr(value, name, None)
            if isinstance(member, enum.Enum) and isinstance(member, value):
                described[name] = {"value": member.value}
            elif name not in _fields(value) and (
                inspect.isfunction(member) or inspect.ismethod(member)
            ):
                described[name] = signature_text(member)
            else:
                described[name] = None
    has_constructor = _fields(value) or any("__init__" in own for own in ours)
    if has_constructor and not (is_typeddict(value) or getattr(value, "_is_protocol", False)):
        described["()"] = signature_text(value)
    return described


def _is_ours(cls):
    return cls.__module__.partition(".")[0] in ("app", "syntagma")


def _fields(cls):
    if issubclass(cls, BaseModel):
        return set(cls.model_fields)
    if dataclasses.is_dataclass(cls):
        return {field.name for field in dataclasses.fields(cls)}
    if is_typeddict(cls):
        return set(cls.__required_keys__ | cls.__optional_keys__)
    return set(getattr(cls, "_fields", ()))


def signature_text(function):
    """The signature without annotations, and with 0 for every default: "(a, *, b=0)"."""
    parameters = [
        each.replace(annotation=each.empty, default=each.empty if _required(each) else 0)
        if each.kind not in _VARIADIC
        else each.replace(annotation=each.empty)
        for each in inspect.signature(function).parameters.values()
        # These are pydantic-settings' own options.
        if not (
            inspect.isclass(function) and issubclass(function, BaseModel) and each.name[0] == "_"
        )
    ]
    return str(inspect.Signature(parameters))


def _required(parameter):
    return parameter.default is Parameter.empty and parameter.kind not in _VARIADIC


def breaks(owner, released, where):
    """Yields each way in which a module or class no longer offers what `released` describes."""
    for name, described in released.items():
        place = f"{where}.{name}"
        if name == "()":
            yield from (f"{where}: {fault}" for fault in call_breaks(described, owner))
        elif not hasattr(owner, name):
            if not (described is None and inspect.isclass(owner) and _declares(owner, name)):
                yield f"{place} is gone"
        elif isinstance(described, str):
            yield from (f"{place}: {f}" for f in call_breaks(described, getattr(owner, name)))
        elif isinstance(owner, enum.EnumType) and described:
            if getattr(owner, name).value != described["value"]:
                yield f"{place} is no longer {described['value']!r}"
        elif described:
            yield from breaks(getattr(owner, name), described, place)


def _declares(cls, name):
    return name in _fields(cls) or any(name in inspect.get_annotations(c) for c in cls.__mro__)


def call_breaks(released, function):
    """Yields the reasons why a call that fitted the `released` signature may not fit now."""
    old = ast.parse(f"def _{released}: ...").body[0].args
    new = inspect.signature(function).parameters
    kinds = {each.kind for each in new.values()}
    now_positional = [each for each in new.values() if each.kind in _POSITIONAL]
    positional = [each.arg for each in [*old.posonlyargs, *old.args]]
    always_given = set(positional[: len(positional) - len(old.defaults)]) | {
        each.arg
        for each, default in zip(old.kwonlyargs, old.kw_defaults, strict=True)
        if not default
    }
    for index, name in enumerate(positional):
        now = now_positional[index].name if index < len(now_positional) else None
        if now is not None and (index < len(old.posonlyargs) or name in ("self", "cls")):
            always_given |= {now} if name in always_given else set()
        elif now != name or new[name].kind not in _NAMED:
            yield f"{name} is no longer parameter {index + 1}"
    for name in (each.arg for each in old.kwonlyargs):
        if name not in new or new[name].kind not in _NAMED:
            yield f"{name} is no longer a keyword"
    if old.vararg and (Parameter.VAR_POSITIONAL not in kinds or now_positional[len(positional) :]):
        yield f"*{old.vararg.arg} is gone or has moved"
    if old.kwarg and Parameter.VAR_KEYWORD not in kinds:
        yield f"**{old.kwarg.arg} is gone"
    for each in new.values():
        if _required(each) and each.name not in always_given:
            yield f"{each.name} needs a default"


def describe_commands(cli):
    """For each command, its arguments in order, and how each flag is given."""
    return dict(_commands(typer.main.get_command(cli), "syntagma"))


def _commands(command, name):
    arguments = [each for each in command.params if each.param_type_name == "argument"]
    options = [each for each in command.params if each.param_type_name == "option"]
    flags = {flag: _usage(each) for each in options for flag in [*each.opts, *each.secondary_opts]}
    yield name, {"arguments": [_usage(each) for each in arguments], "flags": flags}
    for word, subcommand in getattr(command, "commands", {}).items():
        yield from _commands(subcommand, f"{name} {word}")


def _usage(parameter):
    return {
        "name": parameter.opts[0],
        "required": parameter.required,
        "switch": getattr(parameter, "is_flag", False),
        "repeats": parameter.multiple or parameter.nargs == -1,
        "choices": _choices(parameter),
    }


def _choices(parameter):
    if hasattr(parameter, "type"):  # Older versions of Typer, which were built on Click.
        return [str(choice) for choice in getattr(parameter.type, "choices", ())]
    annotation = parameter.type_descriptor.annotation
    if isinstance(annotation, enum.EnumType):
        return [str(member.value) for member in annotation]
    return [str(each) for each in get_args(annotation)] if get_origin(annotation) is Literal else []


def command_breaks(released, current):
    """Yields each way in which a released command line would now be refused."""
    before = {**dict(enumerate(released["arguments"], 1)), **released["flags"]}
    now = {**dict(enumerate(current["arguments"], 1)), **current["flags"]}
    for key, old in before.items():
        new = now.get(key)
        if new is None:
            yield f"{old['name']} is gone"
        elif new["switch"] != old["switch"] or (old["repeats"] and not new["repeats"]):
            yield f"{old['name']} takes another number of values"
        elif new["choices"] and not (old["choices"] and {*old["choices"]} <= {*new["choices"]}):
            yield f"{old['name']} has fewer choices"
    for key, new in now.items():
        if new["required"] and not before.get(key, {}).get("required"):
            yield f"{new['name']} is now required"
