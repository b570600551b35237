# Hearst's (1992) patterns for broader and narrower terms, on top of a cascade of chunks.
patterns:
  - label: modifier
    hidden: true
    pattern: >-
      [upos=ADJ lower!=such|other|many|several|various|certain|some|few|more|most] "-"?
      | [xpos=VBN|VBG deprel=amod|compound] "-"? | [upos=NOUN|PROPN] "-"? | [upos=ADV|NUM|X] "-"
      | [upos=PROPN >nmod [upos=PROPN]] of
  # Words in a row that name one thing. They have no determiner, so that "other" stays outside.
  - label: term
    hidden: true
    pattern: >-
      <modifier>* [upos=NOUN|PROPN lower!=etc|etc.] [upos=NUM deprel=nummod|flat <[upos=PROPN]]?
  # A subject starts a clause, so it is no item of the list before it.
  - label: further_term
    hidden: true
    pattern: >-
      <modifier>* [upos=NOUN|PROPN lower!=etc|etc. deprel!=nsubj|compound]
      [upos=NUM deprel=nummod|flat <[upos=PROPN]]?

  - label: hyponymy
    pattern: >-
      hypernym:<term> ("," | "(" | "—" | "–")?
      (such as | including | especially | notably | particularly | for (example | instance) ","? | "e.g." ","?)
      [upos=DET]? hyponym:<term> ("," [upos=DET]? hyponym:<further_term>)*
      (","? (and | or | &) [upos=DET]? hyponym:<further_term>)?
  - label: hyponymy
    pattern: >-
      such hypernym:<term> as
      [upos=DET]? hyponym:<term> ("," [upos=DET]? hyponym:<further_term>)*
      (","? (and | or | &) [upos=DET]? hyponym:<further_term>)?
  - label: hyponymy
    pattern: >-
      hyponym:<term> ("," [upos=DET]? hyponym:<further_term>)* ","? (and | or | &)
      (many | several | some | any | all | various)? other hypernym:<term>

  # The basic groups of FASTUS (Hobbs et al. 1997).
  - label: noun_group
    pattern: >-
      [upos=DET|PRON deprel=det|nmod:poss]* [upos=NUM]*
      ([upos=ADV]* [upos=ADJ] ("," | and)?)* <term> ([xpos=POS] ([upos=ADV]* [upos=ADJ])* <term>)*
  - label: noun_group
    pattern: "[upos=PRON] | <date> | <time> | <money>"
  - label: verb_group
    pattern: >-
      [xpos=TO]? ([upos=AUX] [upos=ADV|PART]*)* [upos=VERB|AUX deprel!=case|amod] [deprel=compound:prt]?
