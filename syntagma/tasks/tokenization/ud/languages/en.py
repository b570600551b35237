"""English."""

from syntagma.tasks.tokenization.ud.languages.language import Abbreviation, Language

ENGLISH = Language(
    abbreviations={
        Abbreviation.TITLE: """
            adm amb atty brig capt cdr cmdr col cpl det dr drs fr gen gov hon insp lt maj messrs
            mlle mme mr mrs ms msgr mt mx pres prof pvt rep reps rev sen sens sgt supt
        """,
        Abbreviation.CONNECTIVE: "approx cf e.g eg i.e ie incl viz vs",
        Abbreviation.NUMBERING: """
            art ca ch chap eq eqs est ex ext fig figs jan jul jun mar no nos op p para pp pt ref
            refs rm sat sec sect ste sun tab tel ver vol vols wed
        """,
        Abbreviation.GENERAL: """
            a.m al apr apt ariz assn assoc aug ave blvd bros calif co colo conn corp dec dept dist
            eds esp esq etc feb fla fri ft govt hr hrs hwy ibid inc intl jr lb lbs ltd mfg mich
            minn misc mon natl nov oct okla oz p.m ph.d pkwy rd resp sep sept sq sr st tbsp tenn
            thu thur thurs tsp tue tues u.k u.n u.s u.s.a univ yr yrs
        """,
    },
    contractions="""
        can+not gon+na wan+na got+ta lem+me gim+me out+ta du+n+no
        ai+nt are+nt could+nt did+nt does+nt do+nt had+nt has+nt have+nt is+nt should+nt was+nt
        were+nt would+nt he+s she+s that+s there+s what+s i+ve they+re they+ve you+ll you+re you+ve
    """,
    clitics="n't 's 'm 're 've 'll 'd n't+'ve 'd+'ve 'll+'ve",
)
