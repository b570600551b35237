"""Writes syntagma/__init__.pyi, so that editors and type checkers see the library's functions."""

import inspect
import subprocess
import sys
from enum import EnumType
from pathlib import Path
from types import NoneType, UnionType
from typing import Annotated, Literal, NotRequired, Union, get_args, get_origin

import syntagma
from syntagma.catalog import OPERATIONS

STUB = Path(syntagma.__file__).with_suffix(".pyi")


class Stub:
    def __init__(self):
        self.imports = {"from typing import TypedDict"}

    def text(self):
        functions = {operation.key for operation in OPERATIONS.values()}
        for name in set(syntagma.__all__) - functions:
            self.name(getattr(syntagma, name))
        body = [
            f"__version__: str\n__all__ = {sorted(syntagma.__all__)}",
            self.typed_dict(OPERATIONS["analyze"].result),
            *(self.function(getattr(syntagma, name)) for name in sorted(functions)),
        ]
        return "\n".join(["# Written by `make openapi`.", *sorted(self.imports), *body, ""])

    def typed_dict(self, cls):
        fields = (f"    {name}: {self.type(own)}" for name, own in cls.__annotations__.items())
        return "\n".join([f"class {cls.__name__}(TypedDict):", *fields])

    def function(self, function):
        signature = inspect.signature(function)
        first, *others = (
            f"{own.name}: {self.type(own.annotation)}" + " = ..." * (own.default is not own.empty)
            for own in signature.parameters.values()
        )
        parameters = ", ".join([first, "*", *others])
        heading = (
            f"def {function.__name__}({parameters}) -> {self.type(signature.return_annotation)}"
        )
        return f'{heading}:\n    """{function.__doc__.splitlines()[0]}"""'

    def type(self, annotation):
        origin, arguments = get_origin(annotation), get_args(annotation)
        if isinstance(annotation, EnumType) or origin is Literal:
            self.imports.add("from typing import Literal")
            return f"Literal{list(arguments) or [member.value for member in annotation]}"
        if origin in (Union, UnionType):
            return " | ".join(map(self.type, arguments))
        if origin is Annotated:
            return self.type(arguments[0])
        if origin:
            return f"{self.name(origin)}[{', '.join(map(self.type, arguments))}]"
        return "None" if annotation is NoneType else self.name(annotation)

    def name(self, value):
        module = "typing" if value is NotRequired else value.__module__
        if module != "builtins" and value is not OPERATIONS["analyze"].result:
            self.imports.add(f"from {module} import {value.__name__}")
        return value.__name__


def main():
    STUB.write_text(Stub().text(), "utf-8")
    for command in (["check", "--select=I", "--fix"], ["format"]):
        subprocess.run([sys.executable, "-m", "ruff", *command, "--quiet", STUB], check=True)


if __name__ == "__main__":
    main()
