"""Small models, and a way to ask them without a server."""

import json

from syntagma.core.operation import Call
from syntagma.tasks.semantics.algorithms import ImportedSemantics
from syntagma.tasks.semantics.operations import SEMANTICS, SemanticsOptions

RESTAURANTS = r"""
grammar:
  S -> NP VP: $2($1)
  S -> Aux NP VP: YNQ($3($2))
  S -> VP: IMP($1(You))
  VP -> V NP: $1($2)
  VP -> VP PP: on_event($1, $2)
  VP -> VP 'and' VP: λx.$1(x) ∧ $3(x)
  VP -> Aux 'not' VP: λx.¬$3(x)
  NP -> Name | Mass: $1
  NP -> Det Nom: <$1 x $2(x)>
  Nom -> N: λx.Isa(x,$1)
  Nom -> Adj Nom: λx.$2(x) ∧ Mod(x,$1)
  Nom -> Nom PP: λx.$1(x) ∧ $2(x)
  PP -> P NP: $1($2)
  Det -> 'a': ∃
  Det -> 'every': ∀
  P -> 'on': λyλx.On(x,y)
  V -> 'serves' | 'serve': λyλx.∃e.Isa(e,Serving) ∧ Server(e,x) ∧ Served(e,y)
  V -> 'has': λyλx.∃e.Isa(e,Having) ∧ Haver(e,x) ∧ Had(e,y)
  Aux -> 'does':
  Adj -> 'cheap': Cheap
  N -> 'restaurant': Restaurant
  N -> 'menu': Menu
  N -> 'street': Street
  Mass -> 'meat': Meat
  Name -> 'Rio': Rio
  Name -> 'Friday': Friday
facts:
  - Isa(Rio,Restaurant) & Isa(Med,Restaurant) & Isa(Lunch,Menu) & Isa(Dinner,Menu)
  - Isa(S1,Serving) & Server(S1,Rio) & Served(S1,Meat) & On(S1,Friday)
  - Isa(H1,Having) & Haver(H1,Rio) & Had(H1,Lunch)
  - Isa(H2,Having) & Haver(H2,Med) & Had(H2,Dinner)
"""

SHOP = r"""
grammar:
  S -> 'which' Nom VP: \x.$2(x) & $3(x)
  S -> 'how many' Nom VP: count(\x.$2(x) & $3(x))
  S -> 'what is the' Best Nom: $2($3)
  S -> "what's the price of" Name '?': price($2)
  Nom -> 'product' | 'products': product
  VP -> 'cost less than' Number: \x.price(x) < $2
  VP -> 'cost more than' Name: \x.price(x) > price($2)
  VP -> 'come from' Maker: \x.maker(x,$2)
  Best -> 'cheapest': \P.argmin(P,price)
tables:
  product:
    columns: [name, price, maker, in stock, code]
    words: {name: Name, maker: Maker}
    rows:
      - [Kettle, 19.90, Acme, true, 007]
      - [Toaster 2, 35, Acme, false, 008]
      - [Café press, 19.90, St. Clair, true, null]
      - [Blender, 1200, Volt, true, 010]
synonyms:
  Acme: Acme Ltd
"""


def model_of(source=None, **fields):
    return ImportedSemantics(source or json.dumps(fields))


def ask(model, text, **options):
    (result,) = SEMANTICS.run(Call(model, SemanticsOptions(**options), None), [text])
    return result


def value(model, text, **options):
    (reading,) = ask(model, text, **options)["readings"]
    return reading["value"]


def reason(model, text, **options):
    result = ask(model, text, **options)
    assert result["readings"] == []
    return result["failure"]["reason"]


def formulas(model, text, **options):
    return [reading["formula"] for reading in ask(model, text, **options)["readings"]]
