"""Model-written requests on many subjects, which show training what out-of-scope text is like."""

BACKGROUND = """\
who painted the ceiling of that chapel in rome
how deep is the atlantic at its deepest point
why do leaves change colour in autumn
when did the ottoman empire collapse
explain photosynthesis to a child
which planet has the most moons
do octopuses really have three hearts
what language do they speak in suriname
how were the pyramids built
is pluto bigger than our moon
what causes the northern lights
how long do tortoises live
who invented the sewing machine
summarise the plot of hamlet
what is the derivative of a logarithm
I need three sources for my essay on glaciers
who scored in last night's derby
when does the cricket season begin
how many laps are left in the grand prix
teach me the offside rule
find me a tennis coach for beginners
who is leading in the polls
has the senate passed the farm bill
any updates on the rail strike
is the mayor standing again
my tomato plants have yellow spots
when should I prune roses
how do I unblock a kitchen drain
the boiler is making a knocking noise
what paint works on bathroom tiles
help me put up a shelf
there is a wasp nest under the roof
how do I get wax out of a carpet
my puppy keeps chewing the sofa
can rabbits eat celery
find a groomer for a long haired cat
my knee hurts when I climb stairs
what are the side effects of antihistamines
I can't fall asleep lately
is this rash contagious
give me a stretching routine for my back
how do I train for a half marathon
my toddler refuses to wear shoes
what should I write in a wedding speech
my neighbour's tree hangs over my fence
how do I apologise to my sister
ideas for a retirement present
I had the strangest dream about a lighthouse
my uncle used to keep bees
we went hiking and got completely soaked
the kids are finally asleep
that film was far too long
I think autumn is the nicest season
she said he never even turned up
life is complicated
the meeting could have been a memo
there's a pigeon on the balcony
write a poem about the sea
draw me a dragon
translate this song into morse code
recommend a detective novel
who won best actress last year
when is the next season of that baking show
what chords are in a twelve bar blues
how do I beat the final boss
what's a good opening in chess
show me how to knit a scarf
which lens is best for portraits
my printer keeps jamming
how do I undo a git commit
the laptop fan is really loud
make a pivot table from this sheet
how do I defrost a freezer
the television has sound but no picture
compress these photos for me
is it legal to record a conversation
how do I contest a parking fine
do I need a permit to build a shed
who inherits if there is no will
help me prepare for a job interview
is a degree in geology worth it
what does a paralegal do all day
should I buy gold or index funds
what will house prices do next year
why is inflation so high
how do I register a trademark
what wine goes with trout
why did my sourdough not rise
are mushrooms from the garden safe
how do I sharpen a carving knife
what's the tallest building in asia
are there sharks near the canary islands
how high is base camp on everest
which side of the road do they drive on in malta
is there a lunar eclipse soon
when is high tide
my bicycle chain keeps slipping
how do I reverse with a trailer
are electric scooters allowed on pavements
what does my star sign say
do ghosts exist
what happens after we die
can money buy happiness
what colour suits red hair
how do I tie a bow tie
does this jacket go with brown boots
where can I donate old furniture
sign me up to volunteer at the shelter
I want to adopt a parrot
order more printer ink
dim the lamp in the hallway
feed the fish while I'm away
start the sprinklers
I'd like to sell my piano
can you fix my watch
I need a plumber
I want to learn to swim
please water the ferns
tell me about the vikings
can I borrow a ladder
where did I leave my glasses
how much does an elephant weigh
how long does concrete take to dry
what time does the sun set in lapland
cancel the fireworks display
change the ending of the story
I have a problem with my landlord
I lost the tug of war
is the museum haunted
do you like jazz
would you rather be a bird or a fish
sing me a lullaby
prove that you can count backwards
banana
purple elephants
lorem ipsum dolor sit amet
asdf ghjk
qwertyuiop
blah blah blah
zzzz
hmm
the
12345
xj9 k22 pq
???
testing testing
wo ist der bahnhof
je voudrais un croissant
donde esta la biblioteca
""".splitlines()
