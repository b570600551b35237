import pytest

from syntagma.tasks.coreference import resolver
from syntagma.tasks.relations.antecedents import by_clusters, by_salience
from tests.tasks.relations.fixtures import marked


def choices(words, antecedents):
    return [" ".join(words[name.first : name.end]) for _, name in sorted(antecedents.items())]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("[Ada Reyes|PER] is a chemist . / [She|REF] left .", ["Ada Reyes"]),
        ("[Kim Roe|PER] met [Lee Poe|PER] . / [She|REF] left .", ["Kim Roe"]),
        ("[Anna Roe|PER] met [John Poe|PER] . / [He|REF] left .", ["John Poe"]),
        ("Mr [Roe|PER] met Mrs [Poe|PER] . / [She|REF] left .", ["Poe"]),
        ("[Kim Roe|PER] sang . / [Roe|PER] bowed . / [He|REF] left .", ["Kim Roe"] * 2),
        ("This is [Kim|PER] from sales . / [I|REF] sing .", ["Kim"]),
        ("This is [Kim|PER] , [my|REF] boss .", []),
        ("[Kim|PER] sang . / [He|REF] bowed . / [She|REF] left .", ["Kim"]),
        ("With [Lee|PER] away , [Kim|PER] sang . / [He|REF] left .", ["Kim"]),
        ("[Kim|PER] joined [Norvik|ORG] . / [The company|REF] grew .", ["Norvik"]),
        ("[Norvik|ORG] sued [Acme|ORG] . / [It|REF] lost .", ["Norvik"]),
        ("[Kim|PER] met [Lee|PER] ( 40 ) , [who|REF] sang .", ["Lee"]),
        ("[Kim|PER] is a singer from [Oslo|LOC] [who|REF] tours .", ["Kim"]),
        ("[Kim|PER] met a singer [who|REF] tours .", []),
        ("[She|REF] left . / [Kim|PER] sang .", []),
        ("[Kim|PER] sang ." + " / Rain fell ." * 8 + " / [She|REF] left .", []),
        ("[My|REF] name is [Kim Roe|PER] . / [I|REF] sing .", ["Kim Roe", "Kim Roe"]),
        ("[I|REF] sing . / Regards , [Kim|PER]", ["Kim"]),
        ("[I|REF] sing . / Thanks , [Kim|PER] !", []),
        ("[I|REF] am [Kim|PER] 's agent .", []),
        ("[Lee|PER] wrote : / [I|REF] sing . / Regards , [Kim|PER]", []),
        ('He said " [I|REF] sing " . / Regards , [Kim|PER]', []),
    ],
)
def test_a_pronoun_gets_the_likeliest_name_or_none(text, expected):
    words, passages = marked(*text.split(" / "))
    assert choices(words, by_salience(words, passages)) == expected


def test_a_cluster_gives_its_pronouns_its_longest_name():
    words, passages = marked("[Roe|PER] met [Lee|PER] , [Kim Roe|PER] said .", "[He|REF] left .")
    cluster = [resolver.Mention(0, 1, 0), resolver.Mention(4, 6, 5), resolver.Mention(8, 9, 8)]
    assert choices(words, by_clusters(words, passages, [cluster])) == ["Kim Roe"]
    assert by_clusters(words, passages, [[resolver.Mention(3, 4, 3), cluster[2]]]) == {}
