"""The made-up data that a release's small models learn from, and the texts put to them."""

import io
import json
import random
import re
import zipfile

AWKWARD = [
    "the lamp is dull",
    "The kettle isn't lovely, but I'd never call the radio awful. Dr. Oak's kite won't fly!",
    "Shopping:\n- a sturdy lamp\n- 2 flimsy chairs\n\n1. Open the box\n2) Plug it in\n• a) done",
    '<p>The <b>lamp</b> is dull &amp; <a href="/x?a=1">flimsy</a>.</p><br/>Not&nbsp;lovely',
    "# Title\n**Superb** _kettle_, see [the `clock`](https://example.com/a_b) | x | y |",
    "The ﬂimsy ofﬁce chair is ﬁne; ＬＡＭＰ ½ m² costs €1,299.50 (20% off) on 3/4/2021…",
    "The love\u00adly ket\u00adtle is stur\u200bdy\u00a0and well-\nmade.\ufeff",
    "Lamps glow.[1][2] Kites rise (Oak et al., 2019, pp. 3–4).¹ See Fig. 2, i.e. the U.S. one.",
    "lovely kite 😍👍🏽 👨‍👩‍👧 🇫🇷 :-) sooo dull!!! #awful @shop help@example.com",
    "The radio is superb.\r\nThe clock is\r\nnot dull.\r\n\r\n\tTHE SPOON IS AWFUL\r",
    "Die Straße ist schön. Le café, le cafe\u0301, l’été. "
    "İstanbul ΟΔΟΣ лампа 这盏灯很亮。 مصباح दीपक",
    "“It’s not lovely”—she said—‘don’t buy and/or sell’... teh ketle is lovley in New York",
    "",
    " \n ",
]
WORDS = ["lamp", "Lamp", "kettle", "dull", "ﬂimsy", "café", "cafe\u0301", "isn't", " kite ", "😍"]

THINGS = ["kettle", "lamp", "chair", "radio", "clock", "kite", "café", "spoon"]
OPINIONS = {
    "positive": ["lovely", "sturdy", "superb", "well-made", "fine 😍", "not awful"],
    "negative": ["flimsy", "awful", "dull", "ﬂimsy", "sooo dull :-(", "never lovely"],
    "neutral": ["here", "blue", "in New York", "€1,299.50", "schön", "ket\u00adtle"],
}
FRAMES = ["The {} is {}.", "the {} isn't big, it’s {}", "I'd call my {} {}!", "<b>{}</b>: {}"]


def reviews(seed, count=90, labels=tuple(OPINIONS)):
    """Drawn at random, so that no two words have the same contexts and vectors."""
    choose = random.Random(seed).choice
    return [
        {"text": choose(FRAMES).format(choose(THINGS), choose(OPINIONS[label])), "label": label}
        for label in labels * (count // len(labels))
    ]


def prose(seed):
    lines = [row["text"] for row in reviews(seed, 150)]
    lines += [" ".join(text.split()) for text in AWKWARD[:-3] * 2]
    return "\n".join(lines) + "\n"


def _clauses():
    choose = random.Random(0).choice
    for _ in range(40):
        yield choose(["The", "the", "My"]), choose(THINGS), choose(["dull", "lovely", "flimsy"])


def treebank():
    sentences = []
    for number, (article, thing, opinion) in enumerate(_clauses()):
        rows = [f"{article} {article.lower()} DET DT _ 2 det _"]
        if number % 2:
            text = f"{article} {thing} isn't {opinion}."
            rows += [
                f"{thing} {thing} NOUN NN Number=Sing 5 nsubj _",
                "is be AUX VBZ _ 5 cop SpaceAfter=No",
                "n't not PART RB _ 5 advmod _",
                f"{opinion} {opinion} ADJ JJ _ 0 root SpaceAfter=No",
                ". . PUNCT . _ 5 punct _",
            ]
        else:
            text = f"{article} {thing} lights chairs!"
            rows += [
                f"{thing} {thing} NOUN NN Number=Sing 3 nsubj _",
                "lights light VERB VBZ _ 0 root _",
                "chairs chair NOUN NNS Number=Plur 3 obj SpaceAfter=No",
                "! ! PUNCT . _ 3 punct _",
            ]
        cells = [[str(n), *row.split()] for n, row in enumerate(rows, 1)]
        lines = ["\t".join([*row[:-1], "_", row[-1]]) for row in cells]
        sentences.append("\n".join([f"# text = {text}", *lines]) + "\n\n")
    return "".join(sentences)


def trees():
    endings = [
        "(VBZ is) (ADJP (JJ {}))",
        "(VBZ lights) (NP (JJ {}) (NNS chairs))",
        "(VBZ glows)",
        "(VBZ lights) (NP (DT the) (NN kite)) (PP (IN in) (NP (DT the) (NN café)))",
    ]
    return "".join(
        f"(ROOT (S (NP (DT {article}) (NN {thing})) (VP {endings[n % 4].format(opinion)})"
        f"{' (. .)' if n % 3 else ''}))\n"
        for n, (article, thing, opinion) in enumerate(_clauses())
    )


def entities():
    return "".join(
        f"{article}\tO\n{thing}\tB-THING\nis\tO\n{opinion}\tO\n"
        + ("in\tO\nNew\tB-LOC\nYork\tI-LOC\n\n" if n % 2 else "\n")
        for n, (article, thing, opinion) in enumerate(_clauses())
    )


SLIPS = [
    {"a": wrong, "b": right, "score": 1}
    for wrong, right in map(str.split, ["teh the", "ketle kettle", "lovley lovely", "dul dull"])
]
ATTACHMENTS = """\
see dog with lamp V
see goose with dog N
light lamp on bank V
buy lamp of company N
buy kettles of bank N
Feed geese on slope V
sell 12 to company V
buy café with animal N
"""
PHRASES = [
    *(line[:-2] for line in ATTACHMENTS.splitlines()),
    "SEEING Dogs WITH geese",
    "sold 1999 to Oak",
    "ﬂy cafe\u0301 near 😍",
    "feed  goose\ton\r\nbanks",
]
GRAMMAR = """\
S -> NP VP | S S
NP -> 'the' N | N | NP PP
N -> 'lamp' | 'café' | 'kite'
VP -> 'is' 'dull' | 'lights' NP | VP PP
PP -> 'in' NP
"""
# Several words share a vector, so that the order of tied neighbours is recorded.
VECTORS = """\
lamp 1 0 0
kite 0 1 0
Lamp 1 0 0
radio 0 1 0
kettle 0 1 0
clock 0 1 0
café 0 0 1
dull 3 4 0
ﬂimsy 0 3 4
chair 0 1 0
"""
ARPA = (
    "\\data\\\nngram 1=8\nngram 2=4\n\n\\1-grams:\n-1.5\t<unk>\n-99\t<s>\t-0.3\n-0.9\t</s>\n"
    "-0.6\tthe\t-0.4\n-1\tlamp\t-0.2\n-1\tkettle\n-1\tis\t-0.1\n-1\tdull\n\n\\2-grams:\n"
    "-0.2\t<s> the\n-0.5\tthe lamp\n-0.5\tthe kettle\n-0.3\tlamp is\n\n\\end\\\n"
)

# A noun, its parent, and its gloss. A second entry for a noun is a second sense.
_NOUNS = [
    ("entity", None, "anything"),
    ("animal", 1, "a living thing"),
    ("dog", 2, "an animal that barks"),
    ("goose", 2, "an animal that honks"),
    ("slope", 1, "raised ground"),
    ("company", 1, "a firm that sells"),
    ("bank", 5, 'ground beside a river; "a kite rose from the bank"'),
    ("bank", 6, "a firm that lends money"),
    ("lamp", 1, "a light that isn't dull"),
    ("lamp", 2, "a ﬂimsy ﬁsh, well-known in the café"),
    ("kettle", 1, "a pot"),
    ("new_york", 1, "a city"),
]


def wordnet():
    data, senses, counts = [], {}, []
    for number, (noun, parent, gloss) in enumerate(_NOUNS, 1):
        own = senses.setdefault(noun, [])
        pointers = f"001 @ {parent:08} n 0000" if parent else "000"
        data.append(f"{number:08} 03 n 01 {noun} {len(own)} {pointers} | {gloss}  \n")
        counts.append(f"{noun}%1:03:{len(own):02}:: {len(own) + 1} {3 - len(own)}\n")
        own.append(f"{number:08}")
    index = [f"{n} n {len(own)} 1 @ {len(own)} 0 {' '.join(own)}\n" for n, own in senses.items()]
    files = {"data.noun": data, "index.noun": index, "cntlist.rev": counts}
    return _zipped({"noun.exc": "geese goose\n"} | {n: "".join(f) for n, f in files.items()})


def static_encoder_arrays():
    """Word pieces that fall back on bytes, as en-encoder's do, with random vectors."""
    import numpy as np
    from tokenizers import Tokenizer, models, normalizers

    pieces = ["<unk>", "<s>", "</s>", *(f"<0x{byte:02X}>" for byte in range(256)), "▁"]
    merges = []
    for word in sorted(set(re.findall("[A-Za-zé]+", prose(0)))):
        pieces += word
        for end in range(len(word)):
            merges.append((f"▁{word[:end]}", word[end]))
            pieces.append(f"▁{word[: end + 1]}")
    ids = {piece: number for number, piece in enumerate(dict.fromkeys(pieces))}
    model = models.BPE(ids, list(dict.fromkeys(merges)), unk_token="<unk>", byte_fallback=True)
    tokenizer = Tokenizer(model)
    tokenizer.normalizer = normalizers.Sequence(
        [normalizers.Prepend("▁"), normalizers.Replace(" ", "▁")]
    )
    return {
        "vectors": np.random.default_rng(0).normal(size=(len(ids), 8)).astype(np.float16),
        "tokenizer": np.frombuffer(tokenizer.to_str().encode(), np.uint8),
    }


def onnx_export(task):
    """A table of word vectors, laid out as an exported encoder or classifier is."""
    import numpy as np
    from onnx import TensorProto, helper, numpy_helper
    from tokenizers import Tokenizer, models, normalizers, pre_tokenizers, processors

    words = ["[PAD]", "[UNK]", "[CLS]", "[SEP]", "the", "is", "dull", "lovely", "flimsy", *THINGS]
    tokenizer = Tokenizer(models.WordLevel({word: n for n, word in enumerate(words)}, "[UNK]"))
    tokenizer.normalizer = normalizers.Lowercase()
    tokenizer.pre_tokenizer = pre_tokenizers.Whitespace()
    tokenizer.add_special_tokens(words[:4])
    tokenizer.post_processor = processors.TemplateProcessing(
        single="[CLS] $A [SEP]", special_tokens=[("[CLS]", 2), ("[SEP]", 3)]
    )
    weights = {"table": np.random.default_rng(0).normal(size=(len(words), 3)).astype(np.float32)}
    nodes = [helper.make_node("Gather", ["table", "input_ids"], ["last_hidden_state"])]
    files = {
        "tokenizer.json": tokenizer.to_str(),
        "tokenizer_config.json": json.dumps({"model_max_length": 24}),
        "config.json": json.dumps({"id2label": dict(enumerate(OPINIONS))}),
    }
    if task == "classifier":
        weights["axes"] = np.array([1])
        nodes.append(
            helper.make_node("ReduceSum", ["last_hidden_state", "axes"], ["logits"], keepdims=0)
        )
    graph = helper.make_graph(
        nodes,
        "model",
        [
            helper.make_tensor_value_info(name, TensorProto.INT64, ["texts", "tokens"])
            for name in ("input_ids", "attention_mask")
        ],
        [helper.make_tensor_value_info(nodes[-1].output[0], TensorProto.FLOAT, None)],
        [numpy_helper.from_array(array, name) for name, array in weights.items()],
    )
    model = helper.make_model(graph, opset_imports=[helper.make_opsetid("", 17)], ir_version=9)
    return _zipped({**files, "model.onnx": model.SerializeToString()})


def _zipped(files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()
