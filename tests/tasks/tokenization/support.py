import random
from itertools import pairwise

from syntagma.core.corpus import Corpus, DatasetKind, MultiwordToken, TreebankSentence, Word

FRAGMENTS = [
    *["the", "The", "I", "can't", "Dr.", "e.g.", "U.S.", "gonna", "it's", "du", "des"],
    *["É", "İ", "ß", "Σ", "7", "000", "3.5", "www.", "a@b.co", ".com"],
    *["http://", ":)", "'s", "n’t", "\r\n", "\n\n", "  ", " ", " ", " ", " ", " ", " "],
    *[
        "<b>",
        "</b>",
        "<br>",
        '<a href="x y">',
        "&amp;",
        "&nbsp;",
        "&#39;",
        "ﬁ",
        "\n> ",
        "-\n",
        "\n- ",
        "1.",
    ],
    *".,!?…\"'“”()-_@#=<\n\t\x00\x1c\x85\u00a0\u00ad\u200b\u200d\u2028\ufeff",
    *"\u0301\u0338\ufe0f\u20e3\u0600\u094d\u093f\u0915\u0958\u1112\u1161\u11ab\u212b",
    *"한雨。🇳🇿👩🏽❤",
]


def random_texts(seed, count):
    """Awkward fragments, mixed with code points from anywhere."""
    generator = random.Random(seed)

    def fragment():
        if generator.random() < 0.9:
            return generator.choice(FRAGMENTS)
        return chr(
            generator.choice([generator.randrange(0xD800), generator.randrange(0xE000, 0x20000)])
        )

    return ["".join(fragment() for _ in range(generator.randrange(25))) for _ in range(count)]


def outline(segmentation):
    words = segmentation.words()
    return [words[part.start : part.stop] for part in segmentation.sentences()]


def sentences(tokenizer, text, **options):
    [found] = tokenizer.segment([text], **options)
    found = found.with_markup()
    return [text[found.starts[part[0]] : found.ends[part[-1]]] for part in found.sentences()]


def assert_well_formed(found):
    """Each visible character is in exactly one token, and each word in exactly one sentence."""
    found = found.with_markup()
    spans = list(dict.fromkeys(zip(found.starts.tolist(), found.ends.tolist(), strict=True)))
    tokens = [found.text[start:end] for start, end in spans]
    assert all(token and token == token.strip() for token in tokens)
    assert all(first[1] <= second[0] for first, second in pairwise(spans))
    assert "".join("".join(tokens).split()) == "".join(found.text.split())
    assert all(found.sentences())
    assert sum(map(len, found.sentences())) == len(found.starts)


def treebank(*lines):
    """Each line is a sentence. `|` parts tokens with no space between, `du=de+le` is a multiword
    token, `~` is a space inside a token, and a leading `¶` starts a paragraph."""
    rows = []
    for line in lines:
        text, words, multiword = "", [], []
        for chunk in line.removeprefix("¶").split():
            for token in chunk.replace("~", " ").split("|"):
                form, _, parts = token.partition("=")
                if parts:
                    last = len(words) + 1 + parts.count("+")
                    multiword.append(MultiwordToken(len(words) + 1, last, form))
                words += map(Word, (parts or form).split("+"))
                text += form
            text += " "
        rows.append(TreebankSentence(text[:-1], tuple(words), tuple(multiword), line[0] == "¶"))
    return Corpus(DatasetKind.TREEBANK, rows)
