# Hearst's (1992) patterns for broader and narrower terms, on top of a cascade of chunks.
patterns:
  # Words in a row that name one thing. They have no determiner, so that "other" stays outside.
  - label: term
    hidden: true
    pattern: >-
      ([upos=ADJ lower!=such|other|many|several|various|certain|some|few|more|most] "-"?
       | [xpos=VBN|VBG deprel=amod|compound] "-"? | [upos=NOUN|PROPN] "-"? | [upos=ADV|NUM|X] "-")*
      [upos=NOUN|PROPN] [upos=NUM deprel=nummod|flat <[upos=PROPN]]?

  - label: hyponymy
    pattern: >-
      hypernym:<term> ("," | "(" | "—" | "–")?
      (such as | including | especially | notably | particularly | for (example | instance) ","? | "e.g." ","?)
      [upos=DET]? hyponym:<term> ("," [upos=DET]? hyponym:<term>)*
      (","? (and | or) [upos=DET]? hyponym:<term>)?
  - label: hyponymy
    pattern: >-
      such hypernym:<term> as
      [upos=DET]? hyponym:<term> ("," [upos=DET]? hyponym:<term>)*
      (","? (and | or) [upos=DET]? hyponym:<term>)?
  - label: hyponymy
    pattern: >-
      hyponym:<term> ("," [upos=DET]? hyponym:<term>)* ","? (and | or)
      (many | several | some | any | all | various)? other hypernym:<term>

  # The basic groups of FASTUS (Hobbs et al. 1997).
  - label: noun_group
    pattern: >-
      [upos=DET|PRON deprel=det|nmod:poss]* [upos=NUM]*
      ([upos=ADV]* [upos=ADJ] ("," | and)?)* <term> ([xpos=POS] [upos=ADJ]* <term>)*
  - label: noun_group
    pattern: "[upos=PRON] | <date> | <time> | <money>"
  - label: verb_group
    pattern: >-
      [xpos=TO]? ([upos=AUX] [upos=ADV|PART]*)* [upos=VERB|AUX] [deprel=compound:prt]?
