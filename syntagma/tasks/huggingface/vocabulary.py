"""Builds the tokenizer of a checkpoint that has no tokenizer.json, as transformers would."""

import re
from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, Field, RootModel
from tokenizers import AddedToken, Tokenizer, models, normalizers, pre_tokenizers, processors

from syntagma.core.errors import InvalidInputError
from syntagma.tasks.huggingface.folder import CheckpointFolder

_SAVE_AGAIN = (
    "Write one with AutoTokenizer.from_pretrained(folder).save_pretrained(folder), or export the "
    "model with a tokenizer that can."
)
_WORD_PIECE_CLASSES = ("BertTokenizer", "DistilBertTokenizer", "ElectraTokenizer")
_BYTE_PAIR_CLASSES = ("RobertaTokenizer",)

_Id = Annotated[int, Field(ge=0, lt=2**31)]


class _Token(BaseModel):
    content: str
    special: bool = False
    single_word: bool = False
    lstrip: bool = False
    rstrip: bool = False
    normalized: bool = True


def _spelt_out(token: Any) -> Any:
    return {"content": token} if isinstance(token, str) else token


_NamedToken = Annotated[_Token | None, BeforeValidator(_spelt_out)]


class _SpecialTokens(BaseModel):
    """special_tokens_map.json, or the same fields of tokenizer_config.json."""

    cls_token: _NamedToken = None
    sep_token: _NamedToken = None
    unk_token: _NamedToken = None
    pad_token: _NamedToken = None
    mask_token: _NamedToken = None


class _AddedTokens(BaseModel):
    added_tokens_decoder: dict[_Id, _Token] | None = None


class _Ids(RootModel[dict[str, _Id]]):
    """vocab.json or added_tokens.json."""

    root: dict[str, _Id] = {}


def tokenizer_json(files: CheckpointFolder) -> bytes:
    if files.has("tokenizer.json"):
        return files.tokenizer_json()
    stated = (files.tokenizer.tokenizer_class or "").removesuffix("Fast")
    if files.has("vocab.txt") and stated in ("", *_WORD_PIECE_CLASSES):
        tokenizer = _word_pieces(files)
    elif (
        files.has("vocab.json") and files.has("merges.txt") and stated in ("", *_BYTE_PAIR_CLASSES)
    ):
        tokenizer = _byte_pairs(files)
    elif files.has("sentencepiece.bpe.model"):
        raise InvalidInputError(
            f"file: the archive has sentencepiece.bpe.model but no tokenizer.json. {_SAVE_AGAIN}"
        )
    elif stated not in ("", *_WORD_PIECE_CLASSES, *_BYTE_PAIR_CLASSES):
        raise InvalidInputError(f"file: a {stated:.60} needs its tokenizer.json. {_SAVE_AGAIN}")
    else:
        raise InvalidInputError(
            "file: the archive has no tokenizer: tokenizer.json, vocab.txt, or vocab.json with "
            "merges.txt. Save the model's tokenizer in the same folder."
        )
    _add_tokens(tokenizer, files)
    definition: str = tokenizer.to_str()
    return definition.encode()


def _word_pieces(files: CheckpointFolder) -> Tokenizer:
    vocabulary = {piece: number for number, piece in enumerate(_lines(files, "vocab.txt"))}
    usual = {"cls_token": "[CLS]", "sep_token": "[SEP]", "unk_token": "[UNK]"}
    first, last, unknown = _special_tokens(files, vocabulary, usual)
    stated = files.tokenizer
    if stated.do_lower_case is None and any(piece.istitle() for piece in vocabulary):
        files.warnings.append(
            "tokenizer_config.json does not set do_lower_case, so texts are lower-cased, as in "
            "transformers. The vocabulary has capitals: set it to false if the model is cased."
        )
    tokenizer = Tokenizer(models.WordPiece(vocabulary, unk_token=unknown[0]))
    tokenizer.normalizer = normalizers.BertNormalizer(
        handle_chinese_chars=stated.tokenize_chinese_chars is not False,
        strip_accents=stated.strip_accents,
        lowercase=stated.do_lower_case is not False,
    )
    tokenizer.pre_tokenizer = pre_tokenizers.BertPreTokenizer()
    tokenizer.post_processor = processors.BertProcessing(last, first)
    tokenizer.add_special_tokens([first[0], last[0], unknown[0]])
    return tokenizer


def _byte_pairs(files: CheckpointFolder) -> Tokenizer:
    vocabulary = files.settings(files.folder / "vocab.json", _Ids).root
    first, last = _special_tokens(files, vocabulary, {"cls_token": "<s>", "sep_token": "</s>"})
    merges = []
    for number, line in enumerate(_lines(files, "merges.txt"), 1):
        if line and not line.startswith("#version"):
            left, _, right = line.partition(" ")
            if any(piece not in vocabulary for piece in (left, right, left + right)):
                raise InvalidInputError(
                    f"file: line {number} of merges.txt does not join two pieces of vocab.json "
                    "into a third."
                )
            merges.append((left, right))
    adds_space = bool(files.tokenizer.add_prefix_space)
    tokenizer = Tokenizer(models.BPE(vocabulary, merges))
    tokenizer.pre_tokenizer = pre_tokenizers.ByteLevel(add_prefix_space=adds_space)
    tokenizer.post_processor = processors.RobertaProcessing(last, first, True, adds_space)
    tokenizer.add_special_tokens([first[0], last[0]])
    return tokenizer


def _lines(files: CheckpointFolder, name: str) -> list[str]:
    """Not `splitlines`: some vocabularies hold U+2028 and the like as pieces."""
    text = files.text(files.folder / name)
    if not text.strip():
        raise InvalidInputError(f"file: {name} is empty.")
    return [line.rstrip(" \t") for line in re.split(r"\r\n?|\n", text.rstrip("\r\n"))]


def _named_tokens(files: CheckpointFolder) -> dict[str, str]:
    return {
        role: token.content
        for name in ("tokenizer_config.json", "special_tokens_map.json")
        for role, token in files.settings(files.folder / name, _SpecialTokens)
        if token
    }


def _special_tokens(
    files: CheckpointFolder, vocabulary: dict[str, int], usual: dict[str, str]
) -> list[tuple[str, int]]:
    """The spelling and the id of the token in each of these roles."""
    named = usual | _named_tokens(files)
    for role in usual:
        if named[role] not in vocabulary:
            raise InvalidInputError(f"file: the vocabulary lacks its {role}, {named[role]!r:.60}.")
    return [(named[role], vocabulary[named[role]]) for role in usual]


def _add_tokens(tokenizer: Tokenizer, files: CheckpointFolder) -> None:
    """Tokens that were added after pretraining take the next ids, in order."""
    added = files.settings(files.folder / "tokenizer_config.json", _AddedTokens)
    tokens = added.added_tokens_decoder
    if tokens is None:
        ids = files.settings(files.folder / "added_tokens.json", _Ids).root
        special = _named_tokens(files).values()
        tokens = {ids[text]: _Token(content=text, special=text in special) for text in ids}
    for number, token in sorted(tokens.items()):
        tokenizer.add_tokens([AddedToken(**token.model_dump())])
        if tokenizer.token_to_id(token.content) != number:
            raise InvalidInputError(
                f"file: the added token {token.content!r:.60} has the id {number}, which does not "
                "follow on from the vocabulary's."
            )
