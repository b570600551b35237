"""Small WordNet databases, and the real one."""

from pathlib import Path

import pytest

from tests.archives import zipped

WORDNET = Path("/usr/share/wordnet")

ANIMALS = {
    "entity": [],
    "animal": ["entity"],
    "dog": ["animal"],
    "goose": ["animal"],
    "slope": ["entity"],
    "company": ["entity"],
    "bank": ["slope"],
    "bank#2": ["company"],
    "hot_dog": ["entity"],
}
GLOSSES = {
    "bank": 'raised ground beside a river; "they fished from the bank"',
    "bank#2": "a business that keeps and lends money",
    "company": "a firm with shareholders",
}


def database_files(parents, glosses=GLOSSES):
    """Nouns, from each one's parents. "bank#2" is a further sense of bank."""
    offsets = {name: f"{number:08}" for number, name in enumerate(parents, 1)}
    data, index = ["  1 A licence, which is indented.\n"], {}
    for name, above in parents.items():
        lemma = name.partition("#")[0]
        senses = index.setdefault(lemma, [])
        pointers = "".join(f"@ {offsets[parent]} n 0000 " for parent in above)
        data.append(
            f"{offsets[name]} 03 n 01 {lemma} {len(senses)} {len(above):03} {pointers}"
            f"| {glosses.get(name, lemma)}  \n"
        )
        senses.append(offsets[name])
    lines = (
        f"{lemma} n {len(own)} 1 @ {len(own)} 0 {' '.join(own)}\n" for lemma, own in index.items()
    )
    return {
        "dict/data.noun": "".join(data),
        "dict/index.noun": "".join(lines),
        "dict/noun.exc": "geese goose\n",
        "dict/cntlist.rev": "bank%1:03:00:: 1 2\nbank%1:03:01:: 2 1\ndog%1:03:00:: 1 4\n",
    }


def database(parents=ANIMALS):
    return zipped(database_files(parents))


def wordnet_3_files():
    """Only the files of Debian's wordnet-base, since other packages share its folder."""
    names = ["cntlist.rev"]
    for part in ("noun", "verb", "adj", "adv"):
        names += [f"data.{part}", f"index.{part}", f"{part}.exc"]
    files = {name: (WORDNET / name).read_bytes() for name in names if (WORDNET / name).is_file()}
    if len(files) < len(names) or b"WordNet 3.0" not in files["data.noun"][:2000]:
        pytest.skip("WordNet 3.0 is not installed: apt-get install wordnet-base")
    return files
