"""en-speller through HTTP beside symspellpy: misspellings put right, and clean text left alone."""

import re
from importlib.resources import files

from symspellpy import SymSpell, Verbosity

from benchmarks.harness import arguments, call, record, server
from syntagma.core.corpus import DatasetKind
from syntagma.formats.reader import read_corpus

_WORD = re.compile(r"[^\W\d_]+(?:['’][^\W\d_]+)*")


def load_symspell() -> SymSpell:
    speller = SymSpell()
    speller.load_dictionary(str(files("symspellpy") / "frequency_dictionary_en_82_765.txt"), 0, 1)
    return speller


def main() -> None:
    data = arguments(__doc__).parse_args().data
    pairs = read_corpus(data / "spelling/test.tsv.gz", DatasetKind.PAIRS).rows
    clean = read_corpus(data / "text/oanc/test.txt.gz", DatasetKind.TEXT).rows
    words = [word for line in clean for word in _WORD.findall(line)]

    def hits(suggestions: list[list[str]]) -> list[str]:
        found = list(zip(pairs, suggestions, strict=True))
        return [f"{sum(pair.b in own[:k] for pair, own in found) / len(pairs):.1%}" for k in (1, 5)]

    def changed(results: list[dict], lines: list[str]) -> str:
        total = sum(len(_WORD.findall(line)) for line in lines)
        return f"{sum(len(result['corrections']) for result in results) / total:.2%}"

    with server() as running:
        answers = call(running.client, "spell", [pair.a for pair in pairs])
        ours = [[s for fix in each["corrections"] for s in fix["suggestions"]] for each in answers]
        rows = [["en-speller", *hits(ours), changed(call(running.client, "spell", clean), clean)]]
        sample = list(clean[::20])
        doubting = call(running.client, "spell", sample, real_words=True)
        rows.append(["en-speller, `real_words`", "", "", changed(doubting, sample)])

    peer = load_symspell()
    theirs = [[item.term for item in peer.lookup(pair.a, Verbosity.ALL)] for pair in pairs]
    forms = [word.lower().replace("’", "'") for word in words]
    altered = {f for f in set(forms) if any(i.term != f for i in peer.lookup(f, Verbosity.TOP))}
    share = sum(form in altered for form in forms) / len(forms)
    rows.append(["symspellpy", *hits(theirs), f"{share:.2%}"])
    record(
        "Spelling",
        f"{len(pairs):,} misspellings, each sent alone, of words that the error model never saw; "
        "and the OANC test text, where any change counts as wrong (for `real_words`, every "
        "twentieth line). symspellpy has its own dictionary and defaults.",
        ["Speller", "First suggestion right", "Right within five", "Clean words changed"],
        rows,
    )


if __name__ == "__main__":
    main()
