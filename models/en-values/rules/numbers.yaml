# Numbers and ordinals, in digits and in words.
words:
  ones: {one: {amount: 1}, two: {amount: 2}, three: {amount: 3}, four: {amount: 4}, five: {amount: 5},
    six: {amount: 6}, seven: {amount: 7}, eight: {amount: 8}, nine: {amount: 9}}
  teens: {ten: {amount: 10}, eleven: {amount: 11}, twelve: {amount: 12}, thirteen: {amount: 13},
    fourteen: {amount: 14}, fifteen: {amount: 15}, sixteen: {amount: 16}, seventeen: {amount: 17},
    eighteen: {amount: 18}, nineteen: {amount: 19}}
  tens: {twenty: {amount: 20}, thirty: {amount: 30}, forty|fourty: {amount: 40}, fifty: {amount: 50},
    sixty: {amount: 60}, seventy: {amount: 70}, eighty: {amount: 80}, ninety: {amount: 90}}
  zero: {zero|nought: {amount: 0}}
  article: {a|an: {amount: 1}}
  hundred: {hundred: {amount: 100}}
  dozen: {dozen: {amount: 12}}
  half: {half: {amount: 0.5}}
  scale:
    thousand: {scale: 1000}
    lakh|lakhs: {scale: 100000}
    "million|mln|mn|mio ~.?": {scale: 1000000}
    crore|crores: {scale: 10000000}
    billion|bln|bn: {scale: 1000000000}
    trillion|trn: {scale: 1000000000000}
  money_scale:
    k: {scale: 1000}
    m|mm|mil|mill: {scale: 1000000}
    cr: {scale: 10000000}
    b|bil: {scale: 1000000000}
    t|tn: {scale: 1000000000000}
  fraction_sign: {½: {amount: 0.5}, ¼: {amount: 0.25}, ¾: {amount: 0.75}, ⅛: {amount: 0.125},
    ⅜: {amount: 0.375}, ⅝: {amount: 0.625}, ⅞: {amount: 0.875}, ⅓: {amount: "0.333333333333"},
    ⅔: {amount: "0.666666666667"}}
  denominator: {third|thirds: {amount: 3}, quarter|quarters|fourths: {amount: 4},
    fifth|fifths: {amount: 5}, sixth|sixths: {amount: 6}, eighth|eighths: {amount: 8},
    tenth|tenths: {amount: 10}}
  decimal_digit: {<ones>: {}, zero|oh: {amount: 0}}
  first_nine: {first: {amount: 1}, second: {amount: 2}, third: {amount: 3}, fourth: {amount: 4},
    fifth: {amount: 5}, sixth: {amount: 6}, seventh: {amount: 7}, eighth: {amount: 8}, ninth: {amount: 9}}
  small_ordinal: {<first_nine>: {}, tenth: {amount: 10}, eleventh: {amount: 11}, twelfth: {amount: 12},
    thirteenth: {amount: 13}, fourteenth: {amount: 14}, fifteenth: {amount: 15}, sixteenth: {amount: 16},
    seventeenth: {amount: 17}, eighteenth: {amount: 18}, nineteenth: {amount: 19}, twentieth: {amount: 20},
    thirtieth: {amount: 30}, fortieth: {amount: 40}, fiftieth: {amount: 50}, sixtieth: {amount: 60},
    seventieth: {amount: 70}, eightieth: {amount: 80}, ninetieth: {amount: 90}}
  round_ordinal: {hundredth: {amount: 100}, thousandth: {amount: 1000}, millionth: {amount: 1000000}}
  under_hundred: <ones>|<teens>|<tens>
  spelled: <under_hundred>|<hundreds>|<zero>
  count: <decimal>|<spelled>|<fraction_sign>
  # What may stand before a unit. "12,5" and "3/8" are numbers there, but not alone.
  amount: <number>|<comma_decimal>|<fraction>
  whole: <integer>|<under_hundred>
  to: "-|−|to|through|thru|until|till|til|—|\\~"
  approximately:
    "about|around|approximately|approx .?|roughly|circa|an estimated": {mod: APPROX}
    nearly|almost|less than|fewer than|just under: {mod: LESS_THAN}
    more than|just over|longer than: {mod: MORE_THAN}
    at least|no less than|not less than: {mod: EQUAL_OR_MORE}
    up to|at most|no more than|not more than: {mod: EQUAL_OR_LESS}
  counted: "people|users|customers|subscribers|followers|views|visitors|downloads|shares|units|items|
    copies|employees|jobs|workers|residents|viewers|passengers|members|records|rows|requests|pieces|pcs|
    words|pages|points|votes|troops|soldiers|homes|households|orders|tickets|boxes|students|barrels|
    vehicles|cars|others|times|seats|messages|emails|files|accounts|tourists|voters|children|guests"

formats:
  fraction: {is: fraction, shapes: "{numerator:1}/{denominator:1} {numerator}/{denominator:2}"}
  plain_fraction: {is: plain_fraction, shapes: "{numerator:1}/{denominator:1}"}

rules:
  tens_and_ones: {is: under_hundred, match: "<tens> -? <ones>", op: add}
  round_hundreds: {is: round_hundreds, match: "(<under_hundred>|<article>|<integer>) -? <hundred>", op: multiply}
  hundreds: {is: hundreds, match: "<round_hundreds> (and? <under_hundred>)?", op: add}
  and_a_half: {is: count, match: "<whole> -? and -? a -? <half>", op: add}
  and_a_quarter: {is: count, match: "<whole> and <spelled_fraction>", op: add}
  mixed_fraction: {is: count, match: "<integer> -? (<fraction>|<fraction_sign>)", op: add}
  tenths: {is: tenths, match: <decimal_digit>, set: {scale: 0.1}}
  hundredths: {is: hundredths, match: <decimal_digit>, set: {scale: 0.01}}
  thousandths: {is: thousandths, match: <decimal_digit>, set: {scale: 0.001}}
  spelled_decimal: {is: count, match: "<spelled> point <tenths> (<hundredths> <thousandths>?)?", op: add}
  spelled_fraction: {is: spelled_fraction, match: "(<ones>|<article>) -? <denominator>", op: divide}
  scaled: {is: scaled, match: "(<count>|<comma_decimal>|<article>) -? <scale>"}
  half_a_scale: {is: scaled, match: "<half> -? a -? <scale>|<spelled_fraction> of a <scale>"}
  scaled_sum: {is: scaled, match: "<scaled> ,? <scaled>|<scaled> and? <spelled>", op: add}
  plain_number: {is: number, match: <count>|<scaled>}
  words_and_digits: {is: number, match: "<spelled> \\( <integer> \\)"}
  dozens: {is: number, match: "(<whole>|<article>) <dozen>|a? <half> -? a? -? <dozen>", op: multiply}
  thousands_with_k: {is: number, match: "<decimal> ~k", set: {scale: 1000}}
  abbreviated_count: {is: number, match: "[<decimal> ~<money_scale>] +? <word>? <counted>", priority: 2}
  scientific: {is: nothing, match: "<decimal> ~e ~(-|+) ~<digits>|<decimal> ~^ ~<digits>"}
  negative: {is: number, match: "− ~(<count>|<scaled>)|(minus|negative) (<count>|<scaled>)", op: negate}
  fraction_in_words: {is: number, match: "[<ones> -? <denominator>]", op: divide}
  fraction_of: {is: number, match: "[<spelled_fraction>] of", priority: 1}
  one_half: {is: number, match: "[one -? half]", set: {amount: 0.5}}
  fraction_in_digits: {is: number, match: "[<plain_fraction>]|[<fraction>] of"}
  times_in_digits: {is: number, match: "[<decimal>] ~(x|×)|x ~[<integer>]"}
  number_after_prefix: {is: number, match: "(top|under|over|sub) ~- ~[<integer>]"}
  number_range: {is: number, op: range, priority: -1, match: "[<amount>] (-|to) [<number>]|between [<number>] and [<number>]"}
  two_round_numbers: {is: number, op: list, match: "[<round_hundreds>] and [<round_hundreds>]"}
  scaled_alternatives: {is: number, op: list, match: "[<count>] or [<scaled>]"}
  dimensions: {is: number, op: list, match: "[<decimal>] ~(x|×) ~[<decimal>] (~(x|×) ~[<decimal>])?"}

  compound_ordinal: {is: small_ordinal, match: "<tens> -? <first_nine>", op: add}
  digit_ordinal: {is: digit_ordinal, match: "<decimal> ~(st|nd|rd|th)"}
  large_ordinal: {is: ordinal, match: "(<round_hundreds>|<scaled>) and? <small_ordinal>", op: add}
  round_ordinal: {is: ordinal, match: "(<under_hundred> -?)? <round_ordinal>", op: multiply}
  ordinal_range: {is: ordinal, op: range, match: "[<digit_ordinal>] (-|to) [<digit_ordinal>]"}
  plain_ordinal: {is: ordinal, match: <small_ordinal>|<digit_ordinal>}
