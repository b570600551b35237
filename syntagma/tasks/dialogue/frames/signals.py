"""The English phrases by which users steer any dialogue. A file can add its own to each list."""

from enum import StrEnum


class Signal(StrEnum):
    YES = "yes"
    NO = "no"
    CANCEL = "cancel"
    RESTART = "restart"
    REPEAT = "repeat"
    HELP = "help"
    WAIT = "wait"
    HELLO = "hello"
    THANKS = "thanks"
    GOODBYE = "goodbye"
    HUMAN = "human"
    INDIFFERENT = "indifferent"  # about the slot that was asked for, or one that is named
    ANY = "any"  # only before a slot's name, or alone
    CORRECTION = "correction"
    NEGATION = "negation"  # of the value after it
    REFUSAL = "refusal"  # of the value before it
    QUESTION = "question"  # opens one
    ENQUIRY = "enquiry"  # asks about the value after it, as "is it cheap?" does
    SUGGESTION = "suggestion"  # opens a question that offers a value
    INTRODUCTION = "introduction"  # comes before a name or other free text
    CONTRAST = "contrast"
    FILLER = "filler"


_LISTS = {
    Signal.YES: """yes, yeah, yep, yup, yea, ya, y, yess, aye, sure, ok, okay, k, kk, alright,
        all right, right, correct, exactly, indeed, absolutely, definitely, certainly, of course,
        fine, good, great, perfect, lovely, brilliant, confirm, confirmed, i confirm, go ahead,
        go for it, do it, do that, please do, i do, i would, i am, it is, why not, no problem,
        that's right, that is right, that's correct, that is correct, that's it, that's fine,
        that is fine, that works, works for me, sounds good, looks good, all good, looks right,
        that sounds good, that sounds great, sounds great, that looks good, that's great,
        book it, send it, proceed, affirmative, true, 👍, ✅, 👌""",
    Signal.NO: """no, nope, nah, n, naw, noo, nooo, negative, false, wrong, incorrect, no way,
        not really, not quite, not right, not correct, not that, not ok, not okay, not at all,
        that's wrong, that is wrong, that's not right, that is not right, that's not it,
        that's not correct, that's not what i said, i don't, i do not, i don't think so,
        absolutely not, definitely not, certainly not, of course not, no thanks, no thank you,
        don't, do not, don't do that, don't do it, no need, none, skip, skip it, skip that, 👎""",
    Signal.CANCEL: """cancel, cancel it, cancel that, cancel this, cancel everything, stop, abort,
        quit, exit, never mind, nevermind, nvm, forget it, forget that, forget about it, leave it,
        don't bother, scrap that, drop it, i give up, i changed my mind, i've changed my mind,
        i have changed my mind, i don't want it, i don't want to, i don't want this, not now,
        not interested, i'm not interested, maybe later, forget the whole thing""",
    Signal.RESTART: """restart, reset, start again, start over, begin again, from scratch,
        start from scratch, from the start, from the beginning""",
    Signal.REPEAT: """repeat, repeat that, say again, say that again, come again, pardon, what,
        huh, eh, what was that, what did you say, what was the question, where were we,
        continue, go on, carry on""",
    Signal.HELP: """help, help me, i need help, options, what are my options, what are the options,
        what are the choices, what can you do, what can i say, what do you have, what have you got,
        what do you mean, like what, such as, which ones, i don't know, don't know, dunno, idk,
        no idea, i have no idea, not sure, i'm not sure, i am not sure, i don't understand, why,
        i can't remember, i don't remember, i forgot, i don't have it, i don't have one,
        i can't find it, maybe, what is there, what's available""",
    Signal.WAIT: """wait, hold on, hang on, one moment, one sec, one second, just a moment,
        just a second, just a sec, just a minute, give me a minute, give me a second, let me check,
        let me think, let me see, not yet""",
    Signal.HELLO: """hello, hi, hey, hiya, howdy, yo, hi there, hello there, hey there, greetings,
        good morning, good afternoon, good evening, anyone there, are you there, 👋""",
    Signal.THANKS: """thanks, thank you, thx, ty, cheers, ta, many thanks, thanks a lot,
        thank you very much, thank you so much, thanks so much, thanks very much, appreciate it,
        much appreciated, no thanks, no thank you, thanks for your help, 🙏""",
    Signal.GOODBYE: """bye, goodbye, good bye, bye bye, see you, see ya, good night, that's all,
        that is all, that's everything, that will be all, nothing else, i'm done, have a nice day,
        have a good day""",
    Signal.HUMAN: """human, agent, operator, representative, a human, a real person, real person,
        an agent, a live agent, live agent, an operator, a representative, a manager, a person,
        speak to someone, talk to someone, speak to somebody, talk to somebody, speak to a person,
        talk to a person, speak to a human, talk to a human, speak with someone, speak to an agent,
        talk to an agent, speak to a manager, talk to a manager, a human being""",
    Signal.INDIFFERENT: """don't care, i don't care, do not care, i do not care, don't really care,
        i don't really care, don't mind, i don't mind, do not mind, i do not mind, doesn't matter,
        does not matter, doesn't really matter, no matter, no preference, no preferences,
        no particular, no specific, don't have a preference, i don't have a preference,
        do not have a preference, i do not have a preference, don't have any preference,
        not important, isn't important, not an issue, isn't an issue, not a concern, no object,
        not fussy, not picky, not bothered, not particular, regardless, whatever, whichever,
        surprise me, you choose, you pick, up to you, anything is fine, anything will do,
        anything would be fine, open to anything, any is fine, any will do, any would be fine,
        either is fine, either one, either will do, any one, any of them, any of those,
        any kind, any type, any sort, nothing in particular""",
    Signal.ANY: "any, anything, either, anywhere, anytime, whenever, wherever",
    Signal.CORRECTION: """actually, sorry, oops, whoops, wait, instead, rather, i mean, i meant,
        i said, make it, make that, change, change it, change that, changed, switch, update, move,
        correction, should be, wrong, incorrect, mistake, different, another, scratch that,
        on second thought, on second thoughts, i changed my mind, i've changed my mind""",
    Signal.NEGATION: """not, don't, do not, i don't, i do not, never, isn't, wasn't, can't, cannot,
        won't, didn't, without, except, instead of, rather than, other than, apart from,
        nothing, anything but, besides, hate, no more""",
    Signal.REFUSAL: """doesn't work, does not work, won't work, is no good, is wrong, was wrong,
        is not right, isn't right, is not good, isn't good, is too, is out, is bad,
        was a mistake""",
    Signal.QUESTION: """what, what's, when, when's, where, where's, which, who, why, how, is there,
        are there, is it, is that, is the, is your, are you, are your, are the, do you, do i, do we,
        does, did, can i, can we, can you, could i, could you, will, would, should, may i, have you,
        is this, are they, are those,
        tell me, i wonder, i was wondering, i'd like to know, i want to know, by the way, btw""",
    Signal.ENQUIRY: "is it, is that, is this, are they, are those, how",
    Signal.SUGGESTION: """how about, what about, can we do, can you do, could we do, could you do,
        can you make it, can we make it, could you make it, can i have, could i have, can i get,
        can we, could we,
        could i get, can i change, can you change, can we change, could you change,
        let's say""",
    Signal.INTRODUCTION: """it's, it is, that's, that is, that would be, this is, i'm, i am,
        my name is, my name's, the name is, the name's, name is, call me, under, under the name,
        under the name of, put it under, book it under, in the name of, make it, make that, use,
        i said, i meant, i mean, should be, it should be, i live in, i live at, i'm in, we're in,
        i'd like, i want, how about, let's say, i told you, i already told you, like i said""",
    Signal.CONTRAST: "but, except, although, though, unless, however, only if, if",
    Signal.FILLER: """please, pls, plz, just, oh, ah, um, uh, er, erm, hmm, well, so, then, and,
        now, really, very, actually, sorry, ugh, mate, man, again, already, let's, i want,
        i want to,
        i'd like to, i need, i need to, can i, can you, could you, can we, get me, give me, let me,
        i said, i think, i guess, that's, that is, it's, is fine, is ok, is good, will do,
        would be fine, for now, to me, for me, lol, ffs, omg, damn, jeez, come on, hurry up,
        seriously, by the way, btw, also, anyway, anymore, but""",
}

PHRASES = {signal: [own.strip() for own in text.split(",")] for signal, text in _LISTS.items()}

# Unlike "good" and "I am", these are answers even when other words follow.
PLAIN_YES = frozenset({"yes", "yeah", "yep", "yup", "sure", "correct"})
PLAIN_NO = frozenset({"no", "nope", "nah"})

# They may follow a yes without qualifying it.
APPROVING_WORDS = frozenset(
    {"all", "everything", "both", "would", "sounds", "looks", "seems", "go", "ahead", "you"}
    | {"wonderful", "excellent", "awesome", "fantastic", "amazing", "nice", "cool", "love"}
)

LINKING_WORDS = frozenset(
    [
        "a",
        "an",
        "the",
        "my",
        "our",
        "your",
        "of",
        "is",
        "are",
        "be",
        "was",
        "to",
        "it",
        "that",
        "this",
        "number",
        "should",
        "will",
        "want",
        "like",
        "do",
        "make",
        "need",
        "think",
        "said",
        "say",
        "i",
        "we",
        "me",
        "any",
        "for",
        "on",
        "at",
        "in",
        "with",
        "'",
        "s",
        "d",
        ":",
        "#",
        "=",
        "-",
    ]
)
"""They may stand between a value and the word that names or negates it."""

PREPOSITIONS = frozenset(
    ["from", "to", "for", "at", "on", "in", "by", "until", "till", "via", "into", "under", "with"]
)
