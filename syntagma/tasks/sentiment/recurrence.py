"""The network's pass over a batch of texts: a bidirectional LSTM, pooled by attention.

Each sentence is read from a blank state, so nothing in one can negate the next. The loops are
compiled here because a general runtime's cost for one call exceeds the work in a short text.
"""

import numpy as np

from syntagma.core.arrays import Array, Floats, Ints, kernel, vector_kernel
from syntagma.core.work import PIECE_SIZE, checked, slices

# Sizes are constants so that the compiler unrolls every loop. At 48 units, one direction's
# recurrent weights fit in a first-level cache; at 64, a word takes twice as long.
HIDDEN = 48
GATES = 4 * HIDDEN
WIDTH = 2 * HIDDEN  # of a word's embedding, and of its states in both directions
HEADS = 2

MAX_SENTENCE = 127  # words; a longer sentence is read in pieces of this length
ATTENTION_BOUND = np.float32(5)  # on the logarithm of a word's attention


@kernel
def sentence_bounds(words: Ints, bounds: Ints, ends_sentence: Array) -> Ints:
    """Refine the bounds of texts [texts + 1] into the bounds of sentences [sentences + 1]."""
    found = np.zeros(len(words) + 1, np.int64)
    count = 0
    for text in range(len(bounds) - 1):
        for end in range(bounds[text] + 1, bounds[text + 1] + 1):
            is_full = end - found[count] == MAX_SENTENCE
            if is_full or end == bounds[text + 1] or ends_sentence[words[end - 1]]:
                count += 1
                found[count] = end
    return found[: count + 1]


@vector_kernel
def _add_product(gates: Floats, vector: Floats, matrix: Floats) -> None:
    """Add `vector @ matrix`, eight rows at a time so that `gates` is stored less often."""
    for row in range(0, len(vector), 8):
        for gate in range(GATES):
            total = gates[gate]
            for step in range(8):
                total += vector[row + step] * matrix[row + step, gate]
            gates[gate] = total


@vector_kernel
def _tanh(value: np.float32) -> np.float32:
    """Lambert's continued fraction, which vectorises and is within 1e-4."""
    x = min(max(value, np.float32(-4.97)), np.float32(4.97))
    s = x * x
    above = np.float32(135135) + s * (np.float32(17325) + s * (np.float32(378) + s))
    below = np.float32(62370) + s * (np.float32(3150) + s * np.float32(28))
    return np.float32(np.divide(x * above, np.float32(135135) + s * below))


@vector_kernel
def _look_up(
    words: Ints,
    embeddings: Array,
    common_gates: Floats,
    input_weights: Floats,
    bias: Floats,
    inputs: Floats,
) -> None:
    """Fill `inputs` [words, GATES]. Done before the recurrence, its cache misses overlap."""
    for place, word in enumerate(words):
        if word < len(common_gates):
            for gate in range(GATES):
                inputs[place, gate] = common_gates[word, gate]
        else:
            for gate in range(GATES):
                inputs[place, gate] = bias[gate]
            _add_product(inputs[place], embeddings[word].astype(np.float32), input_weights)


@vector_kernel
def _read(inputs: Floats, state_weights: Floats, direction: int, states: Floats) -> None:
    """Read a sentence forwards (0) or backwards (1), into that half of `states` [words, WIDTH]."""
    gates = np.empty(GATES, np.float32)
    cell = np.zeros(HIDDEN, np.float32)
    state = np.zeros(HIDDEN, np.float32)
    half = np.float32(0.5)
    for step in range(len(inputs)):
        place = len(inputs) - 1 - step if direction else step
        for gate in range(GATES):
            gates[gate] = inputs[place, gate]
        if step:
            # `_add_product`, in two halves of a size that the compiler unrolls: a tenth faster.
            for gate in range(GATES):
                total = gates[gate]
                for unit in range(HIDDEN // 2):
                    total += state[unit] * state_weights[unit, gate]
                gates[gate] = total
            for gate in range(GATES):
                total = gates[gate]
                for unit in range(HIDDEN // 2, HIDDEN):
                    total += state[unit] * state_weights[unit, gate]
                gates[gate] = total
        # A sigmoid is (1 + tanh(x / 2)) / 2, and the weights of those gates come halved.
        for gate in range(GATES):
            gates[gate] = _tanh(gates[gate])
        for unit in range(HIDDEN):
            admitted = (half + half * gates[unit]) * gates[2 * HIDDEN + unit]
            cell[unit] = (half + half * gates[HIDDEN + unit]) * cell[unit] + admitted
            state[unit] = (half + half * gates[3 * HIDDEN + unit]) * _tanh(cell[unit])
        for unit in range(HIDDEN):
            states[place, np.uint64(direction * HIDDEN + unit)] = state[unit]


@vector_kernel
def pool(
    words: Ints,  # [words] of all texts, end to end
    bounds: Ints,  # [texts + 1]
    ends_sentence: Array,  # [vocabulary]
    embeddings: Array,  # [vocabulary, WIDTH]
    common_gates: Floats,  # [2, common words, GATES]: bias + embedding @ input_weights
    input_weights: Floats,  # [2, WIDTH, GATES]
    state_weights: Floats,  # [2, HIDDEN, GATES]
    bias: Floats,  # [2, GATES]
    queries: Floats,  # [HEADS, WIDTH + 2]: for the states, the place (-1 to 1) and its square
) -> tuple[Floats, Floats]:
    """Return each head's weighted sum of states [texts, HEADS, WIDTH], and the weights.

    The weights [words, HEADS] are the attention paid to each word, and sum to 1 in each text.
    """
    pooled = np.zeros((len(bounds) - 1, HEADS, WIDTH), np.float32)
    attention = np.empty((len(words), HEADS), np.float32)
    weights = (embeddings, common_gates, input_weights, state_weights, bias, queries)
    _attend(
        words, bounds, sentence_bounds(words, bounds, ends_sentence), weights, pooled, attention
    )
    _normalize(pooled, attention, bounds)
    return pooled, attention


def pool_in_steps(
    words: Ints, bounds: Ints, ends_sentence: Array, *weights: Array
) -> tuple[Floats, Floats]:
    """The same as `pool`, for text so long that the work must be able to stop partway."""
    pooled = np.zeros((len(bounds) - 1, HEADS, WIDTH), np.float32)
    attention = np.empty((len(words), HEADS), np.float32)
    sentences = sentence_bounds(words, bounds, ends_sentence)
    for own in checked(slices(len(sentences) - 1, PIECE_SIZE // MAX_SENTENCE)):
        _attend(words, bounds, sentences[own.start : own.stop + 1], weights, pooled, attention)
    _normalize(pooled, attention, bounds)
    return pooled, attention


@vector_kernel
def _attend(
    words: Ints,
    bounds: Ints,
    sentences: Ints,
    weights: tuple[Array, ...],
    pooled: Floats,
    attention: Floats,
) -> None:
    """Add the sentences with these bounds to `pooled`, and fill in their words' `attention`."""
    embeddings, common_gates, input_weights, state_weights, bias, queries = weights
    inputs = np.empty((MAX_SENTENCE, GATES), np.float32)
    states = np.empty((MAX_SENTENCE, WIDTH), np.float32)
    text = 0
    for sentence in range(len(sentences) - 1):
        first, end = sentences[sentence], sentences[sentence + 1]
        while bounds[text + 1] <= first:
            text += 1
        for way in range(2):
            tables = (embeddings, common_gates[way], input_weights[way], bias[way])
            _look_up(words[first:end], *tables, inputs)
            _read(inputs[: end - first], state_weights[way], way, states)
        for word in range(end - first):
            place = (2 * (first + word - bounds[text]) + 1) / (bounds[text + 1] - bounds[text]) - 1
            for head in range(HEADS):
                match = np.float32(place * (queries[head, -2] + place * queries[head, -1]))
                for unit in range(WIDTH):
                    match += queries[head, unit] * states[word, unit]
                paid = np.exp(ATTENTION_BOUND * _tanh(match / ATTENTION_BOUND))
                attention[first + word, head] = paid
                for unit in range(WIDTH):
                    pooled[text, head, unit] += paid * states[word, unit]


@kernel
def _normalize(pooled: Floats, attention: Floats, bounds: Ints) -> None:
    for text in range(len(pooled)):
        for head in range(HEADS):
            total = 1e-9
            for word in range(bounds[text], bounds[text + 1]):
                total += attention[word, head]
            for word in range(bounds[text], bounds[text + 1]):
                attention[word, head] /= total
            for unit in range(WIDTH):
                pooled[text, head, unit] /= total
