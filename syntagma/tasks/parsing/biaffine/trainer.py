"""Turns a treebank into the network's targets, and trains on them."""

from collections.abc import Sequence
from functools import cache

import numpy as np
import torch
from torch import Tensor

from syntagma.core.algorithm import Training
from syntagma.core.arrays import Array, Ints
from syntagma.core.corpus import TreebankSentence
from syntagma.neural.bilstm.network import EncoderNetwork, WordNetwork
from syntagma.neural.params import NetworkParams
from syntagma.neural.training import IGNORED, fit, pad
from syntagma.tasks.parsing.biaffine.inventory import Inventory
from syntagma.tasks.parsing.biaffine.network import ParserNetwork
from syntagma.tasks.parsing.lemma_rules import LemmaRule
from syntagma.tasks.parsing.parser import Tag


def train_network(
    main: Sequence[TreebankSentence],
    auxiliary: Sequence[TreebankSentence],
    params: NetworkParams,
    training: Training,
) -> tuple[Inventory, dict[str, Array], float]:
    """Return the classes, the weights and the final loss.

    Auxiliary sentences are marked as such in the input (Stymne et al. 2018), so the network learns
    the language from both treebanks and, served without the mark, follows the main one.
    """
    sentences = [*main, *auxiliary]
    words = [word for sentence in sentences for word in sentence.words]
    inventory = Inventory.of(words)
    torch.manual_seed(params.seed)
    pretrained = training.dependencies.get("encoder")
    encoder = EncoderNetwork([word.form for word in words], pretrained, params)
    network = ParserNetwork(encoder, inventory)
    columns = target_columns(sentences, encoder, inventory)
    lengths = np.array([len(sentence.words) for sentence in sentences])

    def loss_of(batch: Ints) -> Tensor:
        padded = pad([columns[index] for index in batch], IGNORED)
        return network.forward(
            padded, torch.tensor(lengths[batch]), torch.tensor(batch >= len(main))
        )

    loss = fit(network, loss_of, lengths, params, training)
    return inventory, network.export(), loss


def target_columns(
    sentences: Sequence[TreebankSentence], encoder: WordNetwork, inventory: Inventory
) -> list[Ints]:
    """For each sentence, [words, 5]: word, tag, lemma rule, head and relation."""
    tags = {tag: number for number, tag in enumerate(inventory.tags)}
    rules = {rule: number for number, rule in enumerate(inventory.lemma_rules)}
    relations = {relation: number for number, relation in enumerate(inventory.relations)}

    @cache
    def rule_number(form: str, lemma: str) -> int:
        return IGNORED if lemma == "_" else rules.get(LemmaRule.between(form, lemma), IGNORED)

    def of_sentence(sentence: TreebankSentence) -> Ints:
        targets = [
            (
                tags[Tag(word.upos, word.xpos, word.feats)],
                rule_number(word.form, word.lemma),
                word.head - 1 if word.head else position,
                relations[word.deprel],
            )
            for position, word in enumerate(sentence.words)
        ]
        return np.column_stack([encoder.number([word.form for word in sentence.words]), targets])

    return [of_sentence(sentence) for sentence in sentences]
