"""What a query finds first, among documents that nearly match it."""

import pytest

from tests.api.search.collection import Collection
from tests.support import ok

each_mode = pytest.mark.parametrize("mode", ["keyword", "hybrid"])

# A query, the document that it must find first, and that document's rivals.
CASES = [
    ("RTX 4070", "RTX4070", "RTX 4060"),
    ("BP4417X", "BP-4417-X", "BP-4471-X", "BP-4417", "BP-4417-XL", "X-4417-BP"),
    ("smg991b", "Galaxy phone SM-G991B in grey, with a case", "SM-G996B", "SMG991U"),
    ("kx tg 6811", "The KXTG6811 is a cordless phone for the home", "KX-TG6812", "KX TG 6821"),
    ("9780134685991", "ISBN 978-0-13-468599-1", "ISBN 978-0-13-468599-2"),
    ("302 758 61", "Shelf 302.758.61", "Shelf 302.758.16"),
    ("thinkpadx1", "ThinkPad X1 laptop", "ThinkPad X13", "X1 carbon bike"),
    ("cheap AT 2020 microphone", "AT2020 microphone", "AT2035 microphone"),
    ("2.10.1", "2.10.1", "2.1.10"),
    ("v1.11", "Notes on release 1.11", "Release 11.1", "Release 1.1.1"),
    ("python 3.11", "Python 3.11 is required", "Python 3.11.4", "Python 3.1"),
    ("ios 17", "New in iOS 17.2", "iOS 16"),
    ("1.5 litre", "1.5 litre jug", "15 litre", "5.1 litre"),
    ("1/2 inch", "A set of 1/2 inch sockets", "12 inch"),
    ("24 players", "A game for 24 players", "2-4 players"),
    ("1000 pieces", "A jigsaw of 1,000 pieces", "100 pieces"),
    ("C#", "C#", "C", "C++"),
    ("c++", "Modern C++17 in practice", "C", "C#"),
    ("C", "The C language", "C#", "C++"),
    (".NET", "Hosting a .NET service", "net", "A fishing net"),
    ("S21+", "Galaxy S21+ in silver", "Galaxy S21"),
    ("blood type A-", "Blood type A- is rare", "Blood type A+", "Blood type A"),
    ("vitamin A", "Carrots are rich in vitamin A", "A vitamin", "vitamin C"),
    ("vitamin d", "Sunlight makes vitamin D", "vitamin C", "I'd take a vitamin"),
    ("vitamin E", "Almonds are rich in vitamin E", "vitamin C", "vitamins"),
    ("Model-S", "The Model S is a saloon car", "Model X", "models"),
    ("mirror red", "A mirror in a red frame", "mirror"),
    ("IT support", "Call IT support on weekdays", "support", "It supports", "We support it"),
    ("it support", "Call IT support on weekdays", "support", "We support it"),
    ("WHO guidelines", "The WHO issued guidelines", "Guidelines", "Who wrote guidelines"),
    ("type I diabetes", "Living with type I diabetes", "Type II diabetes"),
    ("lodz", "Łódź", "lodge"),
    ("boeuf", "bœuf", "beef"),
    ("smorrebrod", "Smørrebrød", "bread"),
    ("Đà Nẵng", "Da Nang", "Hanoi"),
    ("diyarbakir", "Diyarbakır", "Ankara"),
    ("keybord", "keyboard", "mouse"),
    ("keybord", "A long note in which somebody once wrote keybord", "keyboard"),
    ("runnign shoes", "running shoes", "shoes"),
    ("refridgerater", "refrigerator", "freezer"),
    ("manufacturer", "manu-\nfacturer", "maker"),
    ("manufacturers", "manu\u00ad\r\n  facturer", "maker"),
    ("known", "a well-\nknown fact", "a fact"),
    ("wifi", "Wi-Fi router", "router"),
    ("wi-fi", "WiFi router", "router"),
    ("note book", "A notebook", "A book"),
    ("powershot", "Power Shot camera", "camera"),
    ("video", "Use the <video> element", "Use the element"),
    ("new york", "a new york bagel", "york has new bagel", "new. york has bagel"),
    ("東京", "東京の地図", "京の東"),
]


@pytest.fixture(scope="module")
def shelf(client):
    return Collection(client)


def fill(shelf, texts, **metadata):
    ok(shelf.post("delete", filter=[{"not": {"field": "absent", "op": "exists"}}]))
    shelf.add({text: text for text in texts}, **metadata)


@pytest.mark.parametrize("case", CASES, ids=lambda case: case[0])
def test_the_match_is_first(shelf, case):
    query, wanted, *rivals = case
    fill(shelf, [*rivals, wanted])  # last, so that a tie goes against it
    for mode in ("keyword", "hybrid"):
        assert shelf.ids(query, mode=mode)[0] == wanted, mode


@each_mode
def test_a_prefix_is_found_below_the_whole_word(shelf, mode):
    whole = "The rebellion that was led by Robert Kett in Norfolk"
    fill(shelf, ["red mug", "red kettle", whole, "running", "RTX 3060", "RTX 4070"])
    assert shelf.ids("kett", mode=mode, prefix=True)[:2] == [whole, "red kettle"]
    for query, wanted in ("red k", "red kettle"), ("runni", "running"), ("rtx4", "RTX 4070"):
        assert shelf.ids(query, mode=mode, prefix=True)[0] == wanted


def test_nothing_is_guessed_without_cause(shelf):
    fill(shelf, ["kettle", "settle", "bike", "car", "4060", "1.5", "keyboard"])
    assert shelf.ids("kettle", mode="keyword") == ["kettle"]
    for query in ("kett", "nike", "cat", "4070", "15"):
        assert shelf.ids(query, mode="keyword") == []
    assert shelf.ids("keybord", mode="keyword", typos=False) == []


def test_a_real_word_is_searched_by_its_meaning_before_it_is_taken_for_a_typo(shelf):
    fill(shelf, ["coach", "sofa"])
    assert shelf.ids("couch")[0] == "sofa"
    assert shelf.ids("couch", mode="keyword") == ["coach"]


def test_accents_may_be_left_out_in_other_languages(client):
    shelf = Collection(client, language="fr")
    shelf.add({"high": "élevée", "beef": "des bœufs"})
    for query, wanted in ("elevee", "high"), ("élevés", "high"), ("boeuf", "beef"):
        assert shelf.ids(query, mode="keyword", typos=False) == [wanted]


@each_mode
def test_the_passage_holds_what_matched(shelf, mode):
    filler = "Tea was served to the clerks at noon. " * 30
    written = ["RTX 4060", "RTX4070", "C++", "C#", "keyboard", "Łódź", "kettle"]
    fill(shelf, [])
    shelf.add({"long": "".join(f"{filler}We saw {own} there. " for own in written) + filler})
    for query, wanted in zip(
        ["rtx 4070", "C#", "keybord", "lodz", "kett"], written[1:2] + written[3:], strict=True
    ):
        (hit,) = shelf.hits(query, mode=mode, passage=True, prefix=True)
        assert wanted in hit["passage"]["text"]


@pytest.mark.parametrize("words", [40, 150])
def test_a_passage_is_not_cut_inside_a_broken_word(shelf, words):
    fill(shelf, [])
    shelf.add({"long": "tea " * words + "manu-\nfacturer " + "tea " * words})
    (hit,) = shelf.hits("manufacturer", mode="keyword", passage=True)
    assert "manu-\nfacturer" in hit["passage"]["text"]


def test_instants_are_compared_whatever_their_zones(shelf):
    fill(shelf, ["late"], at="2024-05-01T23:30:00-05:00")
    for op, expected in ("gte", ["late"]), ("lt", []):
        condition = {"field": "at", "op": op, "value": "2024-05-02T03:00:00Z"}
        assert shelf.ids("late", filter=[condition]) == expected


def test_a_word_is_found_in_a_long_text_without_spaces(shelf):
    fill(shelf, ["other"])
    shelf.add({"row": "ab,12," * 166 + "violin," + "東京," * 2000})
    for query in ("violin", "東京 " * 3000):
        assert shelf.ids(query, mode="keyword") == ["row"]
