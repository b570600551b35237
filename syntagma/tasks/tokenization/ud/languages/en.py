"""English."""

from syntagma.tasks.tokenization.ud.languages.language import Abbreviation, Language

# `patterns.py` describes the notation of the rules.
_LEGAL_CITATIONS = (
    "{any} v/vs +. ~ {capital}/{number}",  # Roe v. Wade
    "{capital} +. ~ v/vs +.",
    "{capital} +. ~ Co/Corp/Inc/Ltd/Bros +./,",  # Bell Atl. Corp.
    "{cited} +. ~ {name} v/vs +.",
    "v/vs +. {cited} +. ~ {name}",
    "{abbreviated} +. ~ {number}",  # 2d Cir. 2005
    "{number}/./( *{cited} +. ~ {number}",
    "{number} {capital} +. ~ {number} +d/th",  # 12 So. 3d 45
    "{cited} +. ~ §/¶/&/of/ex",
    "{cited} +. ~ No +. {number}",
    "{cited} +. {cited} +. ~ {name} +,",
    "{cited} +. ~ Code/Laws/Order/Rule/Rules/USA/LEXIS",
    "{capital} +. ~ Code/Law/Laws §/Ann",  # Gen. Bus. Law § 349
    "{cited} +. ~ {capital} Code/Law/Laws §/Ann",  # Cal. Penal Code § 187
    "{cited} +. ~ {capital} & {capital} Code/Law/Laws",
    "{name} +. ~ {cited} +. v/vs +.",
    "{cited} +. ~ {part} +.",  # Const. amend. XIV
    "{cited}/{initial} +. ~ {cited} +./'",  # F. Supp.
    "{abbreviated} +. ~ {initial} +.",
    "{cited} +. ~ {initial} +. *{cited}/{initial}/{number}/No",  # Fed. R. Civ. P.
    "{cited} +. ~ {cited} {number}/{cited}",
    "{cited}/{initial} +. ~ ( +{number}",
    "{number}/. *{initial} +. ~ {number}/§/¶/No",  # 42 U.S.C. § 1983
    "Id/id/Ibid/ibid/cit/seq +. ~ at/p/pp/§/¶/(/{number}",
    "cert/op/loc +. ~ denied/granted/cit",
    "ex rel +. ~ {capital}",
    "{part} +. ~ {number}/{numeral}/§",  # art. III, cl. 2
    "{lettered}/{numbered} +. ~ {initial}",
    "{lettered} +. {initial} +. | {opener}",
    "{part}/fig/no/p/pp +. +{number} ~ {capital}",  # no note's number: ch.3 The Return
    "cmt/illus +. ~ {small}",
)
_ACADEMIC_CITATIONS = (
    "et al +. ~ (/[/{number}",
    "{initial} +. ~ &",
    "{numbered} +. ~ {number}",  # Lem. 4
    "{numbered} +. ~ (/[ +{number}",
    "cv/sp/spp/ssp/subsp/var +. ~ {small}/(",  # Pinus sp. and others
    "( +ed/eds/Ed/Eds +. +) ~ {capital}",
    ", ed/eds/trans/repr +. ~ {name}/{initial}",
    "Suppl/Supp +. ~ Fig/Figs/Figure/Table/Material",
    # A journal with a word that no list has: J. Chromatogr. 12, 3-9
    "{cited}/{initial} +. ~ {name} +. {cited}",
    "{cited} +. ~ {name} +. {number}",
    "{cited}/{initial} +. {name} +. ~ {cited} +.",
    "{cited}/{initial} +. {name} +. ~ {number} *,/:/(/;",
    "^[ +{number} +] ~ {capital}",
)
_QUOTED_SPEECH = (
    "?/!/… +\"/' ~ {said}/he/she/they/we {any}",  # "Why?" asked Tom.
    "?/!/… +\"/' ~ {name}/I {said}",
    "?/!/… +\"/' ~ {name} {name} {said}",
    "?/!/… +\"/' ~ Mr/Mrs/Ms/Dr/Prof +. {name} {said}",
    "?/!/… +\"/' ~ {name}/I {also_said} +./,",  # "Tea?" Tom offered.
    "?/!/… +\"/' ~ {name} blurted/chimed/cut/piped/pointed/put/went in/on/out/up +./,",
    "?/!/… +\"/' ~ {name} wanted to know +./,",
    '?/! +" ~ {small}',
    "{said} +,/: ~ \"/'",
    '{small} +. +" | {opener}',
    '{small} +./?/! +" | " +{capital}',
)
_ELLIPSES_AND_NAMES = (
    "… ~ {small}",
    "{small} +… | {opener}",
    "{small} +. +. +. | {opener}",
    "Yahoo/Jeopardy/Wham/Yum +! ~ {small}/{name}",
    "^{numeral} +. ~ {capital}",
)
# Courts, reporters, codes, parties and journals. Those that are words too need more context.
_ABBREVIATED = """
    Acad Acct Adm Adv Aff Agr Agric Amend Amer Annu Anthropol Appl Appx Ariz Assn Assoc Astron
    Astrophys Atl Bankr Bd Behav Biochem Biol Biophys Br Cardiol Cas Ch Chem Cir Civ Clin Cmty Cnsl
    Cnty Co Cogn Colo Colum Comm Commun Comp Compl Comput Conf Cong Conn Const Constr Corp Corr Crim
    Ct Ctr Cty Curr Decl Def Dep Dept Dist Div Dkt Ecol Econ Educ Elec Eng Engl Ent Environ Envtl
    Epidemiol Equip Eur Evid Evol Exp Fid Fla Ga Genet Geophys Harv Hist Hosp Hous Immunol Ind Indep
    Indus Inf Inj Inorg Ins Inst Int Intell Interrog Intl Jud Kan Ky Legis Lett Linguist Litig Mater
    Md Mech Mem Mfg Mgmt Mich Microbiol Microsc Minn Misc Mktg Mol Mont Mot Mun Mut Nat Natl Neb
    Neurol Neurosci Nev Nucl Okla Oncol Opin Pac Pediatr Pers Pharm Pharmacol Philos Phys Physiol Pl
    Pol Prac Prelim Prob Proc Prod Prods Psychiatr Psychol Reg Regs Regul Rel Rem Res Resp Rev Rptr
    Ry Sav Sch Sci Serv Servs Sess Soc Sociol Stat Stip Summ Sup Supp Surg Symp Sys Syst Technol Tel
    Tenn Theol Theor Tr Trans Transp Twp Univ Va Veh Virol Vt Wis Wyo
"""
_ALSO_WORDS = """
    Admin Ala Am Anal Ann App Arch Ark Auth Bull Bus Cal Com Del Dev Doc Ed Exec Fam Fed Fin Gen Ill
    La Lab Ling Mach Mag Mass Math Med Mo Mod Opt Org Pa Pet Phil Psych Pub Rec Rep Sec Stan Super
    Tech Tex Wash
"""
_WORD_SETS = {
    "abbreviated": _ABBREVIATED,
    "cited": _ABBREVIATED + _ALSO_WORDS,
    # What a number or a Roman numeral follows.
    "part": """
        amend Art art Arts arts c ch chs cl cls cmt col cols ed edn eqn Eqn fl fn fol n nn para
        paras Pt pt pts reg regs s sched ss subch subd subpara subpt subsec suppl tbl tit Vol vol vv
    """,
    # The parts of a paper, and what a capital letter follows.
    "numbered": """
        Alg Chap Conj Cor Defn Eq Eqn Eqns Eqs Fig Figs Lem Obs Prop Props Ref Refs Sect Sects Secs
        Tbl Thm Thms
    """,
    "lettered": "App Ex Exh Sched Suppl Tab pt subch subpt",
    "numeral": """
        II III IV V VI VII VIII IX X XI XII XIII XIV XV XVI XVII XVIII XIX XX
        ii iii iv v vi vii viii ix x xi xii xiii xiv xv
    """,
    "said": """
        added adds answered answers asked asks barked begged called cried cries demanded exclaimed
        gasped growled inquired insisted laughed murmured muttered pleaded repeated replied replies
        roared said says screamed shouted shouts sighed snapped whispered whispers wondered wrote
        yelled yells
    """,
    # These report speech only where the clause ends with them.
    "also_said": """
        admitted agreed announced argued began bellowed blurted breathed challenged cheered chuckled
        commanded complained continued countered croaked declared echoed enquired explained giggled
        groaned grumbled grunted guessed hissed hollered howled interrupted joked moaned mumbled
        mused objected offered ordered persisted pressed prompted protested queried remarked
        responded retorted scoffed screeched shrieked snarled sneered sobbed spat spluttered
        squealed stammered suggested teased thought urged ventured wailed warned whimpered whined
        yelped
    """,
}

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
    leading_words="""
        a although among an and as at because between but by during every from his if in into its
        my nor of on onto or our per than that the their to toward towards unless upon versus via
        whereas whether which while whom whose with your
    """,
    sentence_rules=(*_LEGAL_CITATIONS, *_ACADEMIC_CITATIONS, *_QUOTED_SPEECH, *_ELLIPSES_AND_NAMES),
    word_sets=_WORD_SETS,
)
