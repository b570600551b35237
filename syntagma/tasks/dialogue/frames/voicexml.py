"""Rewrites a simple VoiceXML 2 form as a file of frames. No script runs, and nothing is fetched."""

import re
from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import Element

import yaml
from defusedxml import DefusedXmlException, ElementTree

from syntagma.core.errors import InvalidInputError
from syntagma.tasks.dialogue.frames.definition import MAX_SLOTS
from syntagma.tasks.dialogue.frames.slot_types.kind import listing
from syntagma.text.labels import quote_some

_TYPES = {
    "boolean": "boolean",
    "currency": "money",
    "date": "date",
    "digits": "digits",
    "number": "number",
    "phone": "phone",
    "time": "time",
}
_SPOKEN = {"prompt", "audio", "emphasis", "say-as", "prosody", "voice", "p", "s", "sub", "phoneme"}
_UNDERSTOOD = _SPOKEN | {
    *("vxml", "form", "field", "initial", "block", "filled", "option", "enumerate", "value"),
    *("nomatch", "noinput", "help", "catch", "reprompt", "break", "meta", "metadata", "property"),
    *("grammar", "rule", "one-of", "item", "tag", "token", "exit", "disconnect"),
}
_MAX_DEPTH = 40
_MAX_ENUMERATED = 200_000  # characters in all, since each <enumerate> copies its field's options
_TAG_VALUE = re.compile(r"""(?:[\w.$]*\s*=\s*)?["']([^"']+)["']\s*;?|([\w -]+)""")
_CONDITION = re.compile(r"""(!?)\s*(\w+)|(\w+)\s*===?\s*(?:'([^']*)'|"([^"]*)"|(true|false))""")


def is_xml(source: str) -> bool:
    return source.lstrip().startswith("<") and not source.lstrip().startswith("<<")


def voicexml_as_yaml(source: str) -> tuple[str, list[str]]:
    """The file, and a warning for each thing that it leaves out."""
    root = _parse(source)
    forms = [form for form in root.findall("form") if form.find("field") is not None]
    if root.tag != "vxml" or not forms:
        raise InvalidInputError("file: it needs a <vxml> element with a <form> that has a <field>.")
    converter = _Converter(root, forms[0])
    converted = yaml.safe_dump(converter.definition(), allow_unicode=True, sort_keys=False)
    if others := [form.get("id", "?") for form in root.findall("form") if form is not forms[0]]:
        converter.warnings.append(f"Only one form is imported. Left out: {quote_some(others)}.")
    if unknown := sorted({element.tag for element in root.iter()} - _UNDERSTOOD):
        converter.warnings.append(
            f"Left out the elements {quote_some(unknown, 20)}, and what is inside them. Nothing in "
            "the file is run or fetched: act on the filled frame in your own code."
        )
    return converted, list(dict.fromkeys(converter.warnings))


def _parse(source: str) -> Element:
    try:
        # The text is decoded already, so a declared encoding no longer applies.
        root: Element = ElementTree.fromstring(re.sub(r"^\s*<\?xml[^>]*\?>", "", source))
    except DefusedXmlException:
        raise InvalidInputError("file: it declares XML entities, which are not allowed.") from None
    except ElementTree.ParseError as error:
        raise InvalidInputError(f"file: it is not well-formed XML: {error}.") from None
    level = [root]
    for _ in range(_MAX_DEPTH):
        for element in level:
            element.tag = element.tag.rpartition("}")[2]
        level = [child for element in level for child in element]
    if level:
        raise InvalidInputError(f"file: it is nested more than {_MAX_DEPTH} levels deep.")
    return root


class _Converter:
    def __init__(self, root: Element, form: Element) -> None:
        self._root, self._form = root, form
        self._names = [field.get("name", "") for field in form.findall("field")]
        if "" in self._names or len(set(self._names)) < len(self._names):
            raise InvalidInputError("file: each <field> needs a `name` of its own.")
        if len(self._names) > MAX_SLOTS:
            raise InvalidInputError(f"file: a form may have up to {MAX_SLOTS} fields.")
        self._listings: dict[Element, str] = {}
        self._enumerated = 0
        self._slots: dict[str, dict[str, Any]] = {}
        self.warnings: list[str] = []

    def definition(self) -> dict[str, Any]:
        opening: list[str] = []
        closing: list[str] = []
        for child in self._form:
            if child.tag == "field":
                self._slots[child.attrib["name"]] = self._slot(child)
            elif child.tag in ("block", "initial", "filled") and self._is_unconditional(child):
                is_opening = child.tag != "filled" and not self._slots
                (opening if is_opening else closing).extend(
                    self._prompts(child)[:1] if child.tag == "initial" else [self._speech(child)]
                )
        frame = {
            "title": "start again",
            "slots": self._slots,
            "done": " ".join(filter(None, closing)),
        }
        messages = {
            "greeting": re.sub(r"\{\w+\}", "", " ".join(filter(None, opening))),
            "reject": self._handler("nomatch", self._form, self._root),
            "silence": self._handler("noinput", self._form, self._root),
        }
        name = re.sub(r"\W", "_", self._form.get("id") or "form")[:64]
        return _filled(
            {"start": name, "frames": {name: _filled(frame)}, "messages": _filled(messages)}
        )

    def _slot(self, field: Element) -> dict[str, Any]:
        options = self._options(field)
        shown = {value: own[0] for value, own in options.items() if own and own[0] != value}
        slot = {"values": options, "shown": shown} if options else self._typed(field)
        prompts = self._prompts(field)
        if prompts and len(prompts) == 1 and (retry := self._handler("nomatch", field)):
            asks_again = any(
                own.find("reprompt") is not None for own in self._handlers("nomatch", field)
            )
            prompts.append(f"{retry} {prompts[0]}" if asks_again else retry)
        said = (self._speech(own, field) for own in field.findall("filled"))
        return _filled(
            {
                **slot,
                "ask": prompts,
                "help": self._handler("help", field),
                "silence": self._handler("noinput", field),
                "filled": " ".join(filter(None, said)),
                "when": self._condition(field),
            }
        )

    def _typed(self, field: Element) -> dict[str, Any]:
        sources = [own.get("src", "") for own in field.findall("grammar")]
        builtins = [
            own.rpartition("/")[2].removeprefix("builtin:")
            for own in sources
            if own.startswith("builtin:")
        ]
        name, _, query = (field.get("type") or next(iter(builtins), "")).partition("?")
        if name not in _TYPES:
            self.warnings.append(
                f"The field {field.get('name')!r} has no built-in type, options or inline list of "
                "words, so it takes any text."
            )
            return {}
        limits = dict(re.findall(r"\b(\w*length)=(\d+)", query)) if name == "digits" else {}
        low, high = (limits.get(key, limits.get("length")) for key in ("minlength", "maxlength"))
        return {"type": _TYPES[name], "min": low, "max": high}

    def _options(self, field: Element) -> dict[str, list[str]]:
        phrases: dict[str, list[str]] = {}
        for value, phrase in self._alternatives(field):
            if value:
                phrases.setdefault(value, []).append(phrase)
        return {value: list(dict.fromkeys(filter(None, own))) for value, own in phrases.items()}

    def _alternatives(self, field: Element) -> Iterator[tuple[str, str]]:
        for option in field.findall("option"):
            words, key = _squeezed(option.text), option.get("dtmf", "")
            value = option.get("value") or words or key
            yield from ((value, words), (value, key))
        for grammar in field.findall("grammar"):
            items = [own for choice in grammar.iter("one-of") for own in choice.findall("item")]
            inherited: dict[Element, str] = {}
            for item in items:
                tag = _TAG_VALUE.fullmatch(_squeezed(item.findtext("tag")))
                value = (tag[1] or tag[2]) if tag else inherited.get(item, "")
                if inner := item.findall("one-of/item"):
                    inherited |= dict.fromkeys(inner, value)
                else:
                    words = _squeezed(" ".join(_required_words(item)))
                    yield value or words, words
            if not len(grammar):  # a bare list, such as `tea | coffee` or `[tea coffee (hot milk)]`
                yield from ((own, own) for own in _listed_words(_squeezed(grammar.text)))

    def _condition(self, field: Element) -> dict[str, str]:
        """`cond` may compare one earlier field with a constant."""
        written = _CONDITION.fullmatch(field.get("cond", "").strip())
        name = written and (written[2] or written[3])
        if written and name in self._slots:
            if self._slots[name].get("type") == "boolean":
                return {name: "no" if written[1] or written[6] == "false" else "yes"}
            if value := written[4] or written[5]:
                return {name: value}
        if "cond" in field.attrib:
            self.warnings.append(
                f"Left out the `cond` of {field.get('name')!r}, which is always asked."
            )
        return {}

    def _is_unconditional(self, element: Element) -> bool:
        if "cond" in element.attrib:
            self.warnings.append(f"Left out a <{element.tag}> that has a `cond`.")
        return "cond" not in element.attrib

    def _prompts(self, item: Element) -> list[str]:
        """One for each `count`, in order."""
        if item.find("prompt") is None:
            return list(filter(None, [self._speech(item, item)]))
        counted: dict[int, list[str]] = {}
        for prompt in filter(self._is_unconditional, item.findall("prompt")):
            count = prompt.get("count", "1")
            counted.setdefault(int(count[:3]) if count.isdecimal() else 1, []).append(
                self._speech(prompt, item)
            )
        return list(filter(None, (" ".join(counted[count]).strip() for count in sorted(counted))))

    def _handlers(self, event: str, scope: Element) -> list[Element]:
        return [
            own
            for own in scope
            if own.tag == event or (own.tag == "catch" and event in own.get("event", "").split())
        ]

    def _handler(self, event: str, *scopes: Element) -> str:
        """What the first handler of an event says, in the innermost scope that has one."""
        said = (
            self._speech(own, scope) for scope in scopes for own in self._handlers(event, scope)
        )
        text = next(filter(None, said), "")
        return text if scopes[0].tag == "field" else re.sub(r"\{\w+\}", "", text)

    def _speech(self, element: Element, field: Element | None = None) -> str:
        return re.sub(r" (?=[.,?!])", "", _squeezed("".join(self._spoken(element, field))))

    def _spoken(self, element: Element, field: Element | None) -> Iterator[str]:
        yield _literal(element.text)
        for child in element:
            if child.tag in _SPOKEN and self._is_unconditional(child):
                yield from (" ", *self._spoken(child, field), " ")
            elif child.tag == "value" and (name := child.get("expr", "").strip()) in self._names:
                yield f"{{{name}}}"
            elif child.tag == "value":
                self.warnings.append(f"Left out the expression {child.get('expr', '')[:60]!r}.")
            elif child.tag == "enumerate" and field is not None:
                yield " " + self._enumeration(field)
            elif child.tag == "break":
                yield " "
            yield _literal(child.tail)

    def _enumeration(self, field: Element) -> str:
        if field not in self._listings:
            options = (_squeezed(own.text) for own in field.findall("option"))
            self._listings[field] = _literal(listing(list(filter(None, options)), "or"))
        self._enumerated += len(self._listings[field])
        if self._enumerated > _MAX_ENUMERATED:
            raise InvalidInputError(
                f"file: its <enumerate> elements come to over {_MAX_ENUMERATED:,} characters."
            )
        return self._listings[field]


def _required_words(item: Element) -> Iterator[str]:
    yield item.text or ""
    for child in item:
        if child.tag in ("item", "token") and not child.get("repeat", "").startswith("0"):
            yield from _required_words(child)
        yield child.tail or ""


def _listed_words(grammar: str) -> list[str]:
    if re.fullmatch(r"\[[\w ()'-]*\]", grammar):
        return [own.strip("() ") for own in re.findall(r"\([^()]*\)|[\w'-]+", grammar)]
    return (
        [own.strip() for own in grammar.split("|")] if re.fullmatch(r"[\w |'-]+", grammar) else []
    )


def _literal(text: str | None) -> str:
    """Braces in a prompt are not placeholders."""
    return (text or "").translate(str.maketrans("{}", "()"))


def _squeezed(text: str | None) -> str:
    return " ".join((text or "").split())


def _filled(fields: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in fields.items() if value}
