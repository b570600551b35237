# What looks like a value and is none. A match of `nothing` hides the values that it overlaps.
words:
  determiner: "the|this|that|which|no|any|every|each|another|some|a|an|my|your|his|her|our|their|its|whichever"
  possessive: "the|my|your|his|her|our|their|its"
  function_word: "of|is|was|are|were|has|had|have|can|cannot|could|should|would|will|may|might|must|does|did|
    do|that|who|which|with|in|on|at|to|for|from|by|i|you|we|they|he|she|it|the|a|an|and|but|if|as|another|
    never|always|often|please|too|again|because|when|so|not|instead|anyway|there|here|about|like|just|
    really|also|my|your|this|said|thing|moment|doesn|isn|didn|wasn|won"
  code_word: "version|ver|v|release|build|revision|rev|firmware|order|invoice|inv|ticket|case|ref|reference|
    id|sku|serial|s/n|p/n|po|account|acct|tracking|zip|postcode|pin|code|error|status|http|port|model|
    flight|room|suite|apt|ext|extension|isbn|iso|rfc|ean|upc|policy|booking|confirmation|iban|vat id|
    issue|bug|pr|p.o. box|po box|otp|claim"
  # These are also verbs, or are followed by counts: "order 20 chairs".
  naming_word: "version|ver|v|revision|rev|firmware|id|sku|s/n|p/n|zip|postcode|pin|passcode|code|error|status|http|
    port|model|flight|room|suite|apt|ext|isbn|iso|rfc|p.o. box|po box|section|clause|article|figure|fig|
    windows|python|ios|android|macos|ubuntu|debian|java|php|node|chrome|firefox|safari|iphone|galaxy|
    pixel|rtx|gtx|usb|bluetooth|hdmi|tls|postgres|postgresql|mysql|django|react|angular|boeing|covid|
    formula|fortune|ftse|s&p|nasdaq|nikkei|playstation|xbox|Office|Microsoft"
  scripture: "Genesis|Exodus|Leviticus|Deuteronomy|Joshua|Judges|Samuel|Kings|Chronicles|Psalm|Psalms|Proverbs|
    Ecclesiastes|Isaiah|Jeremiah|Ezekiel|Daniel|Micah|Matthew|Mark|Luke|John|Acts|Romans|Corinthians|Galatians|
    Ephesians|Philippians|Colossians|Thessalonians|Timothy|Hebrews|James|Peter|Revelation|Quran|Surah|Gita"
  number_sign: "#|№|no .?|nr .?|number|num|id|code"
  after_verb: "be|have|not|also|need|take|apply|vary|contain|well|still|want|seem|cause|include|help|never"
  counted_units: units|pcs|pieces|items|copies
  street: "street|st|road|rd|avenue|ave|lane|drive|boulevard|blvd|way|parkway|court|place"
  title: "(mr|mrs|ms|dr|miss|prof) .?|dear|hi|hello|hey|thanks|aunt|minister|Theresa|Brian"
  after_hour: "<break>|.|,|;|!|\\?|\\)|sharp|please|and|or|if|so|but|then|on|in|at|for|with|to|when|instead|ok|okay|works|is|near|from|
    i|we|you|he|she|they|it|the|will|would|was|as|because|thanks|should|after|before|-"

formats:
  long_code: {is: long_code, shapes: "{_:4} {_:5} {_:6} {_:7} {_:8} {_:9} {_:10} {_:11} {_:12} {_:13} {_:14} {_:15} {_:16}"}
  version_digits: {is: version_digits, shapes: "{_}.{_}"}
  card_group: {is: card_group, shapes: "{_:4}"}
  zip_code: {is: zip_code, shapes: "{_:5}"}

rules:
  one_alone: {is: nothing, match: one, priority: 1}
  one_counting: {is: number, priority: 2, set: {amount: 1}, match: "[one] <word>|(for|only|just|exactly|quantity :?) [one]"}
  one_as_pronoun: {is: nothing, priority: 3, match: "<determiner> <word>? [one]|[one] (<function_word>|<plural>|')|<word> - [one]|[one] - <word>"}
  one_of_several: {is: number, priority: 4, set: {amount: 1}, match: "[one] (in|out of|or) <count>"}
  idioms: {is: nothing, priority: 5, match: "one (by|on|to) one|one - (on|to) - one|one another|24/7|24/7/365|50/50|20/20|9/11|
    first (aid|name|names|class|of all|lady|time buyer)|at first|(first|second|third) -? (party|parties|hand|world)|
    (a|per|split|any) -? second|first come ,? first served|good <part>|one day (i|we|you|he|she|they)|
    (usa|psychology) today|black friday|cyber monday|(the|an?) daily (mail|telegraph|news)|sunday (times|school)|
    (old|good old|early|those) days|(the|its|his|her|their) early years|(2|3|4|5) ~G|(4|8) ~K|<integer> ~D|24 ~x ~7|(3|7) ~M|401 ~k|
    (merry|happy) <holiday>|(opening|business|office|working) hours|every now and then|now that|high noon|
    (direct|alternating|electric|electrical) current|current account|may day|1:1"}
  first_or_second_alone: {is: nothing, match: first|second, priority: 1}
  first_or_second_in_order: {is: ordinal, priority: 2, match: "(<possessive>|' s|came|finished|ranked|placed|in|a) [<first_nine>]|
    [<first_nine>] -? (floor|place|prize|edition|round|attempt|time|half|largest|biggest|reminder|notice|grade)"}
  a_second_something: {is: ordinal, priority: 6, set: {amount: 2}, match: "[a second] (time|attempt|chance|opinion|copy|invoice|
    payment|charge|order|term|round|reminder|email|account|card|child|person|man|woman|option|try|day|year|week|one)"}
  ordinal_opening_a_point: {is: nothing, priority: 3, match: "(.|<break>) [First|Second|Third] ,"}

  may_as_verb: {is: nothing, priority: 2, match: "[(<step>|<story_step>|<stage>)? may] <after_verb>"}
  may_after_number: {is: nothing, priority: 2, match: "[(<day_digits>|the? <rank>) may] <word>"}
  day_of_may: {is: date, priority: 3, set: {month: 5}, match: "[(<day_digits>|the? <rank:day>) (May|MAY)]|
    <before_date> [(<day_digits>|the? <rank:day>) may]|[(<day_digits>|the? <rank:day>) may] (at|and|or|to|for|in|from|please)"}
  march_as_verb: {is: nothing, priority: 2, match: "(to|will|they|we|Long|Women ' s) [march] (on|to|through|against|into|down|in|for)|(Long|Women ' s|annual) [March]|[March] (for|of|on) (the|<capitalised>)"}
  month_as_name: {is: nothing, priority: 2, match: "<title> [May|June|April|August|March|Jan|Jun]|[June|April|August|May|Jan] (said|says|told|asked|wrote|thinks|wants)|(to|from|by|of) [sun|Jan]|to [wed|mar]"}
  fall_as_verb: {is: nothing, priority: 2, match: "[(the|that|this)? (fall|spring)] (of|in) (the|<capitalised>|prices|sales|demand|profits)"}
  age_group: {is: nothing, match: "(his|her|their|my|your) <stage>? <decade_word>"}
  rate: {is: nothing, priority: 1, match: "(<money>|<quantity>|<percent>|<number> <plural>?|<duration>) [(a|an) <time_unit>]|(will|would|may|might|could) [one day]"}
  first_in_a_while: {is: duration, priority: 3, match: "(time|first|highest|lowest|most|biggest|largest|worst|best|once|twice|times|level|levels) [in <approximately>? (<length>|<clock_length>)]"}
  year_as_count: {is: number, priority: 4, match: "(qty :?|quantity :?|x|total :?) [<integer>]|[<integer>] <counted_units>"}
  round_count: {is: number, priority: 2, match: "[<integer>] <counted>"}

  named_thing: {is: nothing, priority: 5, match: "<naming_word> (.|:|-)? [<digits>]|# ~[<digits>]"}
  numbered_thing: {is: nothing, priority: 5, match: "<code_word> .? <number_sign> (:|is|was)? #? [<digits>]|<code_word> (.|:|is)? [<long_code>]|(No|Nr) . [<digits>]"}
  updated_version: {is: nothing, priority: 5, match: "(upgraded|upgrade|upgrading|updated|update|downgraded|downgrade) (to|from) [<version_digits> (to <version_digits>)?]"}
  grouped_code: {is: nothing, priority: 5, match: "(id|<code_word> <number_sign>) :? [<digits> <card_group> <card_group>?]"}
  ratio: {is: nothing, priority: 5, match: "(ratio|score|odds|verse|scale|won|lost) (is|was|of|:)? [<clock_digits>]"}
  verse: {is: nothing, priority: 5, match: "<scripture> [<clock_digits> (~- ~<integer>)?]|[(1|2|3) <scripture> <digits> (~- ~<integer>)?]"}
  running_time: {is: nothing, priority: 5, match: "(takes|took|lasts|lasted|runtime :?|duration :?) [<clock_digits>]|[<clock_digits>] long"}
  time_after_name: {is: time, priority: 6, match: "(meet|meeting|call|ring|with) <scripture> [<clock_digits>]"}
  card_number: {is: nothing, priority: 5, match: "<card_group> -? <card_group> -? <card_group> (-? <card_group>)? (<card_group> <digits>?)?|ending (in|with)? <card_group>"}
  postal_code: {is: nothing, priority: 5, match: ", <capitals> [<zip_code> (- <card_group>)?]"}
  house_number: {is: nothing, priority: 5, match: "[<integer>] <capitalised> <capitalised>? <street>"}
  list_number: {is: nothing, priority: 5, match: "<break> [<integer>] ~(.|\\)) <word>"}
