greeting: Hello. Tell me what is on your mind today.
goodbye: Goodbye. I hope that talking it over has helped.
quit: [bye, goodbye, good bye, bye bye, quit, exit, see you, good night]

expansions:
  i'm: I am
  im: I am
  i've: I have
  i'd: I would
  i'll: I will
  you're: you are
  you've: you have
  it's: it is
  that's: that is
  what's: what is
  can't: cannot
  cant: cannot
  don't: do not
  dont: do not
  doesn't: does not
  didn't: did not
  won't: will not
  wanna: want to
  u: you

reflections:
  i: you
  me: you
  my: your
  mine: yours
  myself: yourself
  am: are
  we: you
  us: you
  our: your
  you: me
  your: my
  yours: mine
  yourself: myself

neutral:
  - Say a little more about that.
  - And where does that leave you?
  - Which part of that matters most to you?
  - What happened next?
  - I am following. Carry on.

keywords:
  - words: [suicide, suicidal, kill, die, self-harm, overdose]
    rank: 100
    rules:
      - replies:
          - I am only a simple program, and cannot help with something this serious. If anyone is
            in danger, please call your local emergency number or a crisis line, or tell someone you trust.

  - words: [computer, computers, robot, bot, machine, program, chatbot]
    rank: 8
    rules:
      - pattern: 0 are you 0
        replies:
          - I am a short list of patterns. Does that change what you would tell me?
      - replies:
          - What part do machines play in this?
          - Would you rather be telling this to a person?

  - words: [remember, recall]
    rank: 6
    rules:
      - pattern: 0 i remember|recall 1 0
        replies:
          - "What brought {4} {5} back to you just now?"
          - "How does it feel to look back on that?"
      - pattern: 0 you remember|recall 0
        replies:
          - I keep very little. What would you like me to know about it?

  - words: [dream, dreams, dreamt, dreamed, nightmare]
    rank: 6
    rules:
      - replies:
          - Which moment of it stayed with you?
          - What was the mood when you woke?

  - words: [everybody, everyone, nobody]
    rank: 5
    rules:
      - replies:
          - Whose face comes to mind first when you say that?
          - Is there one person who is an exception?

  - words: [always, never]
    rank: 4
    rules:
      - replies:
          - When was the last time?
          - "Has it ever gone differently, even once?"

  - words: [mother, mum, mom, father, dad, parents, sister, brother, wife, husband, partner, son, daughter]
    rank: 3
    rules:
      - pattern: 0 my mother|mum|mom|father|dad|parents|sister|brother|wife|husband|partner|son|daughter 0
        replies:
          - "How are things between you and your {3} these days?"
          - "What would you like your {3} to understand?"
    memories:
      - pattern: 0 my mother|mum|mom|father|dad|parents|sister|brother|wife|husband|partner|son|daughter 0
        replies:
          - "You mentioned your {3} a while ago. Is this connected?"

  - words: [sorry, apologise, apologize]
    rank: 2
    rules:
      - replies:
          - There is nothing to put right with me. What were you going to say?

  - words: [because]
    rank: 2
    rules:
      - pattern: 0 because 1 0
        replies:
          - Does that explain all of it?
          - "Suppose it were not true that {3} {4}. What then?"

  - words: [my]
    rank: 2
    rules:
      - pattern: 0 i am|feel sad|unhappy|worried|anxious|afraid|scared|angry|stressed about|by|of 0
        replies:
          - "What is it about {6} that leaves you {4}?"
      - pattern: 0 my 1 0
        replies:
          - "Your {3} {4}? How do you take that?"
          - "Tell me more about your {3}."
    memories:
      - pattern: 0 my 1 0
        replies:
          - "Let us go back to what you said before: your {3} {4}."

  - words: [maybe, perhaps, possibly]
    rank: 1
    rules:
      - replies:
          - What would make you sure?
          - What is on the other side of the scales?

  - words: [i]
    rules:
      - pattern: 0 i am|feel 0 sad|unhappy|lonely|worried|anxious|afraid|scared|angry|tired|stressed 0
        replies:
          - "When did you first notice being {5}?"
          - "What do you usually do when you are {5}?"
      - pattern: 0 i am|feel 0 happy|glad|better|excited|proud|relieved 0
        replies:
          - "That is good to hear. What has made you {5}?"
      - pattern: 0 i want|need 1 0
        replies:
          - "You {3} {4} {5}. What would that change?"
          - "What stands in the way?"
      - pattern: 0 i cannot 1 0
        replies:
          - "What happens when you try to {4} {5}?"
          - "What would you need in order to {4} {5}?"
      - pattern: 0 i do not know 0
        replies:
          - "If you had to guess, what would you say?"
      - pattern: 0 i do not 1 0
        replies:
          - "Would you like to {5} {6}?"
          - "Has that always been so?"
      - pattern: 0 i think|believe|guess 1 0
        replies:
          - What first gave you that idea?
          - How sure of that are you?
      - pattern: 0 i feel 1 0
        replies:
          - "What tends to come just before you feel {4} {5}?"
      - pattern: 0 i am 1 0
        replies:
          - "What is it like, being {4} {5}?"
          - "Since when have you been {4} {5}?"
      - pattern: 0 i was 1 0
        replies:
          - "You were {4} {5}. And now?"
      - pattern: 0 i 1 0
        replies:
          - "You {3} {4}. How do you feel about that?"
          - "What led up to that?"

  - words: [you]
    rules:
      - pattern: 0 thank you 0
        replies:
          - You are welcome. Is there more that you would like to say?
      - pattern: 0 you are 1 0
        replies:
          - "What have I said that seems {4} {5}?"
      - pattern: 0 can|could|will|would|do|are you 0
        replies:
          - I am better at asking than at answering. What are you hoping for?
      - pattern: 0 you 0 me
        replies:
          - "What makes you think I {3} you?"
      - replies:
          - Let us keep to you. What is the hardest part?

  - words: [what, why, how, who, when, where]
    rules:
      - pattern: what|why|how|who|when|where 0
        replies:
          - What is your own best answer?
          - What would you do if you knew?

  - words: [hello, hi, hey]
    rules:
      - replies:
          - Hello. Where would you like to begin?

  - words: [yes, yeah]
    rules:
      - replies:
          - What makes you so certain?
          - And what follows from that?

  - words: [no, nope]
    rules:
      - replies:
          - "How would you put it, then?"
          - What would be nearer the truth?
