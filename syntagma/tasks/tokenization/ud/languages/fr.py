"""French."""

from syntagma.tasks.tokenization.ud.languages.language import Abbreviation, Language

FRENCH = Language(
    abbreviations={
        Abbreviation.TITLE: "dr m mgr mlle mm mme pr st ste",
        Abbreviation.CONNECTIVE: "c.-à-d cf env p.ex vs",
        Abbreviation.NUMBERING: "art chap fig no p pp réf tél vol",
        Abbreviation.GENERAL: "al apr av avr bd déc éd etc févr ibid janv juil nov oct",
    },
    leading_words="""
        à au aux avec car ce ces cet cette chez dans de des du en et la le les leur mais ni ou par
        pour que qui sa sans ses son sous sur un une vers
    """,
)
