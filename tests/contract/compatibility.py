"""Finds the changes to an OpenAPI document that would break a client of the old one.

`python -m tests.contract.compatibility` rewrites docs/openapi.json, unless there are any.
"""

import json
import sys

from app.main import app
from tests.support import ROOT

COMMITTED = ROOT / "docs" / "openapi.json"

_UPPER_BOUNDS = ("maximum", "exclusiveMaximum", "maxLength", "maxItems")
_LOWER_BOUNDS = ("minimum", "exclusiveMinimum", "minLength", "minItems")


def breaking_changes(old, new):
    comparison = _Comparison(old, new)
    for path, methods in old["paths"].items():
        for method, operation in methods.items():
            yield from comparison.operation(
                operation, new["paths"].get(path, {}).get(method), f"{method.upper()} {path}"
            )
    for name in old["components"]["schemas"].keys() - new["components"]["schemas"].keys():
        yield f"{name}: the model is gone, and generated clients import it by name"


class _Comparison:
    def __init__(self, old, new):
        self.old, self.new, self.seen = old, new, set()

    def operation(self, old, new, where):
        if new is None:
            yield f"{where}: gone"
            return
        if old["operationId"] != new["operationId"] or old.get("tags") != new.get("tags"):
            yield f"{where}: renamed"
        if any(option not in new.get("security", [option]) for option in old.get("security", [{}])):
            yield f"{where}: needs another scope"
        yield from self.schema(_inputs(old), _inputs(new), where, sent=True)
        for status, reply in old["responses"].items():
            for media, content in reply.get("content", {}).items():
                now = new["responses"].get(status, {}).get("content", {}).get(media)
                if now is None:
                    yield f"{where}: no longer answers {status} {media}"
                else:
                    yield from self.schema(content["schema"], now["schema"], where, sent=False)

    def schema(self, old, new, where, *, sent):
        """What is sent may only widen, and what is received may only narrow or gain fields."""
        if "$ref" in old and "$ref" in new:
            if (pair := (old["$ref"], new["$ref"], sent)) in self.seen:
                return
            self.seen.add(pair)
        olds, news = _variants(self.old, old), _variants(self.new, new)
        narrow, wide = (olds, news) if sent else (news, olds)
        if None not in wide and narrow.keys() - wide.keys():
            yield f"{where}: its type changed"
        for kind in olds.keys() & news.keys():
            yield from self.variant(olds[kind], news[kind], where, sent=sent)

    def variant(self, old, new, where, *, sent):
        if sent and _is_stricter(old, new):
            yield f"{where}: accepts less, or has another default"
        before, after = set(old.get("required", ())), set(new.get("required", ()))
        for name in after - before if sent else before - after:
            yield f"{where}.{name}: {'now' if sent else 'no longer'} required"
        for name, field in old.get("properties", {}).items():
            if name not in new.get("properties", {}):
                yield f"{where}.{name}: gone"
            else:
                yield from self.schema(field, new["properties"][name], f"{where}.{name}", sent=sent)
        for key in ("items", "additionalProperties"):
            if isinstance(old.get(key), dict) and isinstance(new.get(key), dict):
                yield from self.schema(old[key], new[key], f"{where}[]", sent=sent)


def _inputs(operation):
    """The parameters and the body, as the fields of one object."""
    fields = {each["name"]: each["schema"] for each in operation.get("parameters", ())}
    required = [each["name"] for each in operation.get("parameters", ()) if each.get("required")]
    body = operation.get("requestBody", {})
    for media, content in body.get("content", {}).items():
        fields[media] = content["schema"]
        required += [media] if body.get("required") else []
    return {"type": "object", "properties": fields, "required": required}


def _variants(document, schema):
    """A schema's alternatives, by JSON type. None is any type."""
    own = {key: value for key, value in schema.items() if key not in ("$ref", "anyOf")}
    if "$ref" in schema:
        target = document["components"]["schemas"][schema["$ref"].rpartition("/")[2]]
        return _variants(document, {**target, **own})
    if "anyOf" in schema:
        options = (_variants(document, {**option, **own}) for option in schema["anyOf"])
        return {kind: variant for option in options for kind, variant in option.items()}
    return {schema.get("type"): schema}


def _is_stricter(old, new):
    infinity = float("inf")
    return (
        any(new.get(key, infinity) < old.get(key, infinity) for key in _UPPER_BOUNDS)
        or any(new.get(key, -infinity) > old.get(key, -infinity) for key in _LOWER_BOUNDS)
        or ("enum" in new and not ("enum" in old and set(old["enum"]) <= set(new["enum"])))
        or new.get("pattern") not in (None, old.get("pattern"))
        or ("default" in old and old["default"] != new.get("default"))
    )


def main():
    if COMMITTED.exists():
        faults = list(breaking_changes(json.loads(COMMITTED.read_bytes()), app.openapi()))
        if faults:
            sys.exit("These changes would break clients:\n" + "\n".join(faults))
    COMMITTED.write_text(json.dumps(app.openapi(), indent=1) + "\n", "utf-8")


if __name__ == "__main__":
    main()
