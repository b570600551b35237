from syntagma.text.stemming import stem_words

# The examples of Jurafsky and Martin, Speech and Language Processing, under Porter's 1980 rules.
PORTER = """
    this:thi was:wa billy:billi bones:bone accurate:accur copy:copi complete:complet things:thing
    names:name heights:height soundings:sound single:singl exception:except crosses:cross
    notes:note relational:relat motoring:motor grasses:grass
    map:map found:found chest:chest written:written red:red
    organization:organ organ:organ numerical:numer numerous:numer
    european:european europe:europ analysis:analysi analyzes:analyz noise:nois noisy:noisi
    sparse:spars sparsity:sparsiti doing:do doe:doe policy:polici police:polic
"""


def test_porter():
    words, stems = zip(*(pair.split(":") for pair in PORTER.split()), strict=True)
    assert stem_words(words, "porter") == list(stems)


def test_words_are_normalised_and_never_vanish():
    assert stem_words(["Cafe\u0301s", "s", "🍵"], "porter") == ["café", "s", "🍵"]
