"""GeoQuery as a user would bring it: tables and rules as a model, and questions with formulas."""

import gzip
import json
import re
from pathlib import Path
from typing import Any

RULES = [
    "town(x) & population(x,n) -> city(x)",  # some capitals are not in the table of cities
    "capital(s,x) -> capital(x)",
    "traverse(x,s) -> loc(x,s)",
    "traverse(x,s) -> next_to(s,x)",
    "state(x) & area(x,n) -> size(x,n)",
    "lake(x) & area(x,n) -> size(x,n)",
    "city(x) & population(x,n) -> size(x,n)",
    "length(x,n) -> size(x,n)",
    "city(x) & population(x) > 150000 -> major(x)",
    "length(x,n) & n > 750 -> major(x)",
    "lake(x) & area(x) > 750 -> major(x)",
    "high_point(s,x) -> loc(x,s)",
    "low_point(s,x) -> loc(x,s)",
]
SYNONYMS = {"usa": ["us", "united states", "america"], "district of columbia": ["dc"]}

_KINDS = ("state", "city", "river", "lake", "mountain", "place", "capital", "major")
_NAMED_BY = {"cityid": "city_name", "riverid": "river_name", "placeid": "place_name"}
_ALREADY_SAID = {("state", "stateid"), ("city", "cityid"), ("river", "riverid")}
_ALIASES = {"len": "length_1", "size": "size_1"}
_SUPERLATIVES = {
    "largest": ("argmax", "size"),
    "smallest": ("argmin", "size"),
    "highest": ("argmax", "elevation"),
    "lowest": ("argmin", "elevation"),
    "longest": ("argmax", "length"),
    "shortest": ("argmin", "length"),
}
_COMPARATIVES = {
    "higher_2": ("elevation", ">"),
    "lower_2": ("elevation", "<"),
    "longer": ("length", ">"),
}
_EXTREMES = {
    "largest_one": "argmax",
    "smallest_one": "argmin",
    "most": "argmax",
    "fewest": "argmin",
}

Tree = list[Any]  # a FunQL function's name, and then its arguments


def model_file(folder: Path) -> str:
    base = json.loads(gzip.decompress((folder / "geobase.json.gz").read_bytes()))
    return json.dumps({"tables": _tables(base), "rules": RULES, "synonyms": SYNONYMS})


def _tables(base: dict[str, list[dict[str, Any]]]) -> dict[str, Any]:
    def rows(table: str, **columns: str) -> list[dict[str, Any]]:
        return [{new: row[old] for new, old in columns.items()} for row in base[table]]

    states = rows("state", id="state_name", population="population", area="area", density="density")
    for state, row in zip(states, base["state"], strict=True):
        state |= {"loc": "usa", "capital": f"{row['capital']}:{row['state_name']}"}
    population, area = (sum(state[column] for state in states) for column in ("population", "area"))
    points = {
        end: rows(
            "highlow",
            place_name=f"{end}est_point",
            at="state_name",
            elevation=f"{end}est_elevation",
        )
        for end in ("high", "low")
    }
    extremes = [
        {"id": point["at"], f"{end}_point": f"{point['place_name']}:{point['at']}"}
        for end, own in points.items()
        for point in own
    ]
    country = {"id": "usa", "population": population, "area": area, "density": population / area}
    towns = rows("city", city_name="city_name", loc="state_name", population="population")
    towns += rows("state", city_name="capital", loc="state_name")
    mountains = rows(
        "mountain", mountain_name="mountain_name", loc="state_name", elevation="mountain_altitude"
    )
    return {
        "country": {"rows": [country]},
        "state": {
            "rows": states + extremes + rows("border_info", id="state_name", next_to="border"),
            "references": {"capital": "town", "high_point": "place", "low_point": "place"},
        },
        "town": {"rows": towns, "key": ["city_name", "loc"], "label": "city_name"},
        "place": {
            "rows": points["high"] + points["low"],
            "key": ["place_name", "at"],
            "label": "place_name",
        },
        "river": {
            "rows": rows("river", river_name="river_name", length="length", traverse="traverse"),
            "label": "river_name",
        },
        "lake": {
            "rows": rows("lake", lake_name="lake_name", area="area", loc="state_name"),
            "label": "lake_name",
        },
        "mountain": {"rows": mountains, "label": "mountain_name"},
    }


def formula_of(row: dict[str, Any], states: list[str]) -> str | None:
    """The row's FunQL as a formula. None if it has none, or one that is not converted."""
    if not row.get("funql"):
        return None
    # FunQL abbreviates the state of "austin texas", which the question spells out.
    ending = (state for state in states if row["question"].strip().endswith(state))
    converter = _Converter(max(ending, key=len, default="district of columbia"))
    try:
        return converter.answer(_tree(re.findall(r"'[^']*'|[\w.]+|[()]", row["funql"])[::-1])[1])
    except ValueError:
        return None


def _tree(tokens: list[str]) -> Tree:
    tree = [tokens.pop()]
    if tokens and tokens[-1] == "(":
        tokens.pop()
        while tokens[-1] != ")":
            tree.append(_tree(tokens))
        tokens.pop()
    return tree


class _Converter:
    def __init__(self, named_state: str) -> None:
        self._named_state = named_state

    def answer(self, tree: Tree) -> str:
        if tree[0] == "count":
            return f"count({self._set(tree[1], 0)})"
        if tree[0] == "sum":
            measure, members = tree[1]
            return f"sum({self._set(members, 0)},{measure.removesuffix('_1')})"
        return self._set(tree, 0)

    def _set(self, tree: Tree, level: int) -> str:
        return f"(\\x{level}.{self._all(self._conditions(tree, level), level)})"

    def _all(self, conditions: list[str], level: int) -> str:
        return f"({' & '.join(conditions) or f'x{level} = x{level}'})"

    def _conditions(self, tree: Tree, level: int) -> list[str]:
        """What the tree says of the variable of this level."""
        name, *arguments = tree
        name, x = _ALIASES.get(name, name), f"x{level}"
        if name == "all" or (name == "loc_2" and arguments[0][0] == "countryid"):
            return []  # everything is in the country
        if name in ("stateid", "countryid"):
            return [f"{x} = {arguments[0][0]}"]
        if name in _NAMED_BY:
            where = (
                [f"loc({x},'{self._named_state}')"] if arguments[1:] not in ([], [["_"]]) else []
            )
            return [f"{_NAMED_BY[name]}({x},{arguments[0][0]})", *where]
        if name in _KINDS:
            kind = [] if (name, arguments[0][0]) in _ALREADY_SAID else [f"{name}({x})"]
            return kind + self._conditions(arguments[0], level)
        if name in ("intersection", "exclude"):
            first, second = (self._conditions(argument, level) for argument in arguments)
            return first + (second if name == "intersection" else ["-" + self._all(second, level)])
        if name in _COMPARATIVES:
            measure, sign = _COMPARATIVES[name]
            return [f"{measure}({x}) {sign} {measure}({self._set(arguments[0], level + 1)})"]
        if name in _SUPERLATIVES or name in _EXTREMES:
            return [self._superlative(name, arguments[0], level)]
        return [self._related(name, arguments[0], level)]

    def _superlative(self, name: str, tree: Tree, level: int) -> str:
        if name in _SUPERLATIVES:
            function, measure = _SUPERLATIVES[name]
        elif name.endswith("_one"):
            function, measure, tree = _EXTREMES[name], tree[0].removesuffix("_1"), tree[1]
        else:  # most(state(next_to_2(state(all)))): the kinds, then a relation and what is counted
            kinds: Tree = ["all"]
            while tree[0] in _KINDS:
                kinds, tree = [tree[0], kinds], tree[1]
            own, other = level + 1, level + 2
            counted = [_atom(tree[0], f"x{own}", f"x{other}"), *self._conditions(tree[1], other)]
            measure = f"\\x{own}.count(\\x{other}.{self._all(counted, other)})"
            function, tree = _EXTREMES[name], kinds
        return f"{function}({self._set(tree, level + 1)},{measure},x{level})"

    def _related(self, name: str, tree: Tree, level: int) -> str:
        x, other = f"x{level}", f"x{level + 1}"
        conditions = (
            [f"{other} = {tree[0]}"] if tree[0].isdigit() else self._conditions(tree, level + 1)
        )
        if len(conditions) == 1 and conditions[0].startswith(f"{other} = "):
            return _atom(name, x, conditions[0].partition(" = ")[2])
        return f"exists {other}.{self._all([_atom(name, x, other), *conditions], level + 1)}"


def _atom(name: str, result: str, given: str) -> str:
    """In FunQL, `loc_1` is given the relation's first argument, and `loc_2` its second."""
    relation, _, side = name.rpartition("_")
    if side not in ("1", "2"):
        raise ValueError(f"{name} is not a relation.")
    return f"{relation}({given},{result})" if side == "1" else f"{relation}({result},{given})"


def state_names(model: str) -> list[str]:
    return [row["id"] for row in json.loads(model)["tables"]["state"]["rows"]]
