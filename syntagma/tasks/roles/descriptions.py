"""Plain words for a role: its frame's own, or else what the role means with any predicate."""

from syntagma.tasks.roles.frames import Frame

_GENERAL = {
    "ARG0": "agent",
    "ARG1": "thing affected",
    "ARGA": "causer of the action",
    "ARGM-ADJ": "attribute",
    "ARGM-ADV": "circumstance",
    "ARGM-CAU": "cause",
    "ARGM-COM": "companion",
    "ARGM-CXN": "standard of comparison",
    "ARGM-DIR": "direction",
    "ARGM-DIS": "discourse marker",
    "ARGM-DSP": "direct speech",
    "ARGM-EXT": "extent",
    "ARGM-GOL": "goal",
    "ARGM-LOC": "place",
    "ARGM-LVB": "light verb",
    "ARGM-MNR": "manner",
    "ARGM-MOD": "modal verb",
    "ARGM-NEG": "negation",
    "ARGM-PNC": "purpose",
    "ARGM-PRD": "secondary predicate",
    "ARGM-PRP": "purpose",
    "ARGM-PRR": "the action that the light verb stands for",
    "ARGM-REC": "reflexive or reciprocal",
    "ARGM-TMP": "time",
    "C-V": "rest of the predicate",
}


def describe_role(role: str, frame: Frame | None) -> str | None:
    """A relative pronoun (R-ARG0) and a continuation (C-ARG0) are described as their role is."""
    core = role.removeprefix("R-").removeprefix("C-")
    names = (role, core, core.removesuffix("-DSP"))
    own = {name: text for name, text, _ in frame.roles if text} if frame else {}
    return next((table[name] for table in (own, _GENERAL) for name in names if name in table), None)
