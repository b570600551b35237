# Days, and the longer periods of the calendar.
words:
  month:
    "january|jan ~.?": {month: 1}
    "february|feb ~.?": {month: 2}
    "march|mar ~.?": {month: 3}
    "april|apr ~.?": {month: 4}
    may: {month: 5}
    "june|jun ~.?": {month: 6}
    "july|jul ~.?": {month: 7}
    "august|aug ~.?": {month: 8}
    "september|(sep|sept) ~.?": {month: 9}
    "october|oct ~.?": {month: 10}
    "november|nov ~.?": {month: 11}
    "december|dec ~.?": {month: 12}
  # The names that are rarely anything else.
  clear_month: {january: {month: 1}, february|Feb: {month: 2}, March: {month: 3}, april: {month: 4},
    june: {month: 6}, july: {month: 7}, August: {month: 8}, september|Sept: {month: 9},
    october|Oct: {month: 10}, november|Nov: {month: 11}, december|Dec: {month: 12}}
  weekday: {monday: {weekday: 1}, tuesday|tues|Tue: {weekday: 2}, wednesday|weds: {weekday: 3},
    thursday|thurs|thur: {weekday: 4}, friday|fri: {weekday: 5}, saturday: {weekday: 6}, sunday: {weekday: 7}}
  any_weekday: {<weekday>: {}, "mon ~.?": {weekday: 1}, "tue ~.?|tues ~.": {weekday: 2}, "wed ~.?": {weekday: 3},
    "thu ~.?|thurs ~.": {weekday: 4}, "fri ~.": {weekday: 5}, "sat ~.?": {weekday: 6}, "sun ~.?": {weekday: 7}}
  season: {spring: {season: SP}, summer: {season: SU}, fall|autumn: {season: FA}, winter: {season: WI}}
  grain: {week|wk: {grain: week}, weekend: {grain: weekend}, month: {grain: month}, quarter: {grain: quarter},
    year|yr|calendar year: {grain: year}, (fiscal|financial) year: {grain: year, fiscal: true},
    decade: {grain: decade}, century: {grain: century}}
  step:
    last|this past: {shift: -1}
    this|the? current: {shift: 0}
    next|nxt|this coming: {shift: 1}
  # Steps from a date in the text, and not from the reference.
  clear_story_step:
    the (previous|preceding|prior): {shift: -1, anchor: context}
    (that|the) same|That: {shift: 0, anchor: context}
    the (following|next|subsequent): {shift: 1, anchor: context}
  story_step: {<clear_story_step>: {}, that: {shift: 0, anchor: context}}
  stage:
    "early -?|earlier|early in|earlier in|the? (start|beginning) of": {mod: START}
    "mid -?|the? middle of": {mod: MID}
    "late -?|later|late in|later in|the? end of|the close of": {mod: END}
    sometime|some time: {mod: APPROX}
  before_date: "in|since|until|till|by|from|for|of|during|through|before|after|on|to|between|around|due"
  relative_day:
    today|tdy: {grain: day, shift: 0}
    tomorrow|tmrw|tmr|tomorow|tommorow|tommorrow: {grain: day, shift: 1}
    yesterday: {grain: day, shift: -1}
    the? day after tomorrow: {grain: day, shift: 2}
    the? day before yesterday: {grain: day, shift: -2}
  holiday:
    "christmas day?|xmas day?": {month: 12, day: 25}
    (christmas|xmas) eve: {month: 12, day: 24}
    boxing day: {month: 12, day: 26}
    "new year ' s day?|new years day": {month: 1, day: 1}
    "new (year ' s|years) eve": {month: 12, day: 31}
    "(valentine ' s|valentines) day": {month: 2, day: 14}
    "st .? patrick ' s day": {month: 3, day: 17}
    halloween: {month: 10, day: 31}
    independence day: {month: 7, day: 4}
    canada day: {month: 7, day: 1}
    australia day: {month: 1, day: 26}
    anzac day: {month: 4, day: 25}
    juneteenth: {month: 6, day: 19}
    "veterans '? day": {month: 11, day: 11}
    thanksgiving day?: {month: 11, weekday: 4, nth: 4}
    labor day: {month: 9, weekday: 1, nth: 1}
    memorial day: {month: 5, weekday: 1, nth: 1, from_end: true}
    easter (sunday|day)?: {easter: 0}
    good friday: {easter: -2}
    easter monday: {easter: 1}
  decade_word: {twenties: {decade: 192}, thirties: {decade: 193}, forties: {decade: 194},
    fifties: {decade: 195}, sixties: {decade: 196}, seventies: {decade: 197}, eighties: {decade: 198},
    nineties: {decade: 199}, 20 ~s: {decade: 192}, 30 ~s: {decade: 193}, 40 ~s: {decade: 194},
    50 ~s: {decade: 195}, 60 ~s: {decade: 196}, 70 ~s: {decade: 197}, 80 ~s: {decade: 198}, 90 ~s: {decade: 199}}
  century_digits: {eighteen: {amount: 1800}, nineteen: {amount: 1900}, twenty: {amount: 2000}}
  rank: <small_ordinal>|<digit_ordinal>
  day_number: <rank:day>|<day_digits>
  year_number: "<year_digits>|<spelled_year:year>|' ~<short_year>"
  # What places a month or a quarter in a year.
  of_year: ",? <year_number>|(of|in) <year_number>|(of|in)? <relative_year>"
  day: <calendar_day>
  date: <day>|<period>

formats:
  day_digits: {is: day_digits, shapes: "{day}"}
  year_digits: {is: year_digits, shapes: "{year}", within: {year: [1000, 2199]}}
  two_digits: {is: short_year, shapes: "{short_year}"}
  modern_year: {is: modern_year, shapes: "{year}", within: {year: [1900, 2099]}}
  decade_digits: {is: decade_digits, shapes: "{decade:3}0", within: {decade: [100, 209]}}
  day_and_year: {is: day_and_year, shapes: "{day},{year}"}
  iso_date: {is: calendar_day, shapes: "{year}-{month}-{day} {year}/{month}/{day} {year}.{month:2}.{day:2}",
    within: {year: [1000, 2199]}}
  compact_date: {is: compact_date, shapes: "{year}{month:2}{day:2}", within: {year: [1900, 2099]}}
  # For each class, the first shape that fits is taken. So 25/12/2024 is read in any locale.
  month_first_date: {is: calendar_day, when: month_first, shapes: "{month}/{day}/{year} {month}-{day}-{year}
    {month}.{day}.{year} {month}/{day}/{short_year} {month:2}-{day:2}-{short_year}", within: {year: [1000, 2199]}}
  day_first_date: {is: calendar_day, shapes: "{day}/{month}/{year} {day}-{month}-{year} {day}.{month}.{year}
    {day}/{month}/{short_year} {day:2}-{month:2}-{short_year}", within: {year: [1000, 2199]}}
  foreign_date: {is: calendar_day, shapes: "{month}/{day}/{year} {month}-{day}-{year} {month}/{day}/{short_year}",
    within: {year: [1000, 2199]}}
  dotted_date: {is: calendar_day, when: dotted_dates, shapes: "{day:2}.{month:2}.{short_year}"}
  short_dotted_date: {is: short_dotted_date, shapes: "{day}.{month:2}.{short_year}"}
  dotted_pair: {is: dotted_pair, when: decimal_comma, shapes: "{day}.{month:2}"}
  month_first_pair: {is: date_pair, when: month_first, shapes: "{month}/{day}"}
  day_first_pair: {is: date_pair, shapes: "{day}/{month} {month}/{day}"}
  month_first_padded: {is: padded_date, when: month_first, shapes: "{month:2}/{day:2}"}
  day_first_padded: {is: padded_date, shapes: "{day:2}/{month:2} {month:2}/{day:2}"}
  month_first_clear: {is: padded_date, when: month_first, shapes: "{month}/{day}", within: {day: [17, 31]}}
  month_of_year: {is: period, shapes: "{month}/{year}", within: {year: [1950, 2099]}}
  card_expiry: {is: card_expiry, shapes: "{month:2}/{short_year}"}
  padded_month: {is: padded_month, shapes: "{month:2}"}
  week_digits: {is: week_digits, shapes: "{week:2}"}

rules:
  spelled_year: {is: spelled_year, op: add, match: "<century_digits> -? (<teens>|<tens> (-? <ones>)?|oh <ones>)"}

  month_and_day: {is: month_day, match: "<month> (-|the)? <day_number>|<month> <under_hundred:day>"}
  day_and_month: {is: month_day, match: "<day_digits> (-|/|of)? <month>|the? <rank:day> (day? of)? <month>"}
  dotted_day_and_month: {is: month_day, match: "<day_digits> ~. <month>", when: decimal_comma}
  day_in_year: {is: calendar_day, match: "<month_day> (<of_year>|~(-|/) ~<year_digits>)?"}
  day_and_short_year: {is: calendar_day, match: "<day_digits> ~<month> ~<short_year>|<month> <day_and_year>|
    <day_digits> ~(-|/) ~<month> ~(-|/) ~<short_year>|<month> ~- ~<day_digits> ~- ~<short_year>"}
  year_first: {is: calendar_day, match: "<year_digits> ~(-|/) ~<month> ~(-|/) ~<day_digits>"}
  weekday_and_date: {is: calendar_day, match: "<any_weekday> (,|-)? (<calendar_day>|<date_pair>)|<any_weekday> ,? the? <digit_ordinal:day>|
    <weekday> the <small_ordinal:day>|<calendar_day> \\( <any_weekday> \\)"}
  stepped_weekday_and_date: {is: calendar_day, match: "(<step:_>|<relative_day:_> ,) <calendar_day>"}
  padded_date: {is: date, match: "[<padded_date>]"}
  date_in_context: {is: date, priority: 1, match: "(on|by|due|until|till|since|before|after|from|dated|for|starting|effective|starts|ends|ships|arrives|date :|deadline :?) [<date_pair>]"}
  dotted_date_in_context: {is: date, match: "(on|by|due|until|from|date :?|dated) [<short_dotted_date>]"}
  dotted_pair_in_context: {is: date, match: "(on|by|due|until|from|dated) [<dotted_pair> ~.]"}
  compact_date_in_context: {is: date, priority: 1, match: "(date|dated|on) :? [<compact_date>]"}
  expiry: {is: date, priority: 2, match: "(exp .?|expires|expiry date?|expiration date?|valid thru) :? [<card_expiry>]"}
  holiday: {is: calendar_day, match: "<holiday> (<year_number>|of <year_number>|<relative_year>)?|<step> <holiday>"}
  canadian_thanksgiving: {is: holiday, match: "thanksgiving day?", set: {month: 10, weekday: 1, nth: 2}, when: canadian, priority: 1}
  indian_independence: {is: holiday, match: independence day, set: {month: 8, day: 15}, when: indian, priority: 1}
  day_of_month: {is: nth_day, match: "the <digit_ordinal:day>"}
  day_of_month_alone: {is: date, priority: 1, match: "(on|by|until|till|before|after|from|since|for|due|to|about|is) [<nth_day>] <after_hour>|
    (on|by|for|until) [the <small_ordinal:day>] <after_hour>|(on|by|due) [<digit_ordinal:day>] <after_hour>"}
  day_of_stepped_month: {is: calendar_day, match: "the? <rank:day> day? of (<relative_month>|<step> <month>)|<relative_month> on <nth_day>"}
  last_day_of_month: {is: calendar_day, match: "the? last day of (<month> <of_year>?|<relative_month>)", set: {day: 1, from_end: true}}
  nth_weekday: {is: calendar_day, match: "the? <rank:nth> <weekday> (of|in) (<month> <of_year>?|<relative_month>)"}
  last_weekday_of: {is: calendar_day, match: "the? last <weekday> (of|in) (<month> <of_year>?|<relative_month>)", set: {nth: 1, from_end: true}}

  relative_day: {is: day, match: <relative_day>}
  weekday: {is: day, match: <weekday>}
  stepped_weekday: {is: day, match: "<step> <any_weekday>|<story_step> <weekday>"}
  # As in Duckling and SUTime, "next Friday" is the Friday of next week.
  next_weekday: {is: day, match: "next <any_weekday>", set: {grain: week, shift: 1}, priority: 1}
  coming_weekday: {is: day, match: "the? (coming|upcoming) <weekday>", set: {shift: 1}}
  weekday_after: {is: day, match: "the <weekday> after", set: {shift: 1, anchor: context}}
  weekday_after_next: {is: day, match: "the? <weekday> after next", set: {grain: week, shift: 2}}
  weekday_week: {is: date, match: "[<weekday> week] <after_hour>", set: {amount: 1, unit: week, sign: 1}, when: sterling}
  weekday_in_week: {is: day, match: "<any_weekday> (of|,)? <relative_week>|<relative_week> (,|on)? <weekday>"}
  short_weekday: {is: date, match: "(on|by|until|till|since|due|for) [<any_weekday>]"}
  story_day: {is: day, match: "<story_step> very? day", set: {grain: day}}
  day_after: {is: day, match: "the day after that?|(next|following) day|the morrow", set: {grain: day, shift: 1, anchor: context}, priority: 1}
  day_before: {is: day, match: "the day before that?|previous day", set: {grain: day, shift: -1, anchor: context}, priority: 1}
  next_business_day: {is: day, match: "the? next (business|working) day", set: {amount: 1, unit: business_day, sign: 1}}
  end_of_day: {is: date, match: "(eod|COB|the? end of (the? day|business)|close of business) (on? <day>)?|<day> (eod|COB)", set: {mod: END}}
  part_of_day: {is: date, match: "<stage> <day>"}

  relative_year: {is: relative_year, match: "(<step>|<story_step>) (fiscal|financial)? year", set: {grain: year}}
  relative_month: {is: relative_month, match: "(<step>|<story_step>|the) month", set: {grain: month}}
  relative_week: {is: relative_week, match: "(<step>|<story_step>) week", set: {grain: week}}
  stepped_period: {is: period, match: "<step> <grain>|<story_step> <grain>"}
  coming_period: {is: period, match: "the (coming|upcoming) <grain>", set: {shift: 1}}
  latest_period: {is: period, match: "the (latest|most recent) <grain>", set: {shift: -1}}
  period_after: {is: period, match: "the <grain> after that?", set: {shift: 1, anchor: context}}
  period_before: {is: period, match: "the <grain> before that?", set: {shift: -1, anchor: context}}
  period_after_next: {is: period, match: "the? <grain> after next", set: {shift: 2}}
  period_before_last: {is: period, match: "the? <grain> before last", set: {shift: -2}}
  part_of_present_period: {is: date, match: "<stage> the <grain>|(the? end of|mid -?) <grain>", set: {shift: 0}}
  end_of_period: {is: date, match: "<grain> (-|' s)? end", set: {shift: 0, mod: END}}
  end_of_week: {is: date, match: EOW, set: {grain: week, shift: 0, mod: END}}
  end_of_month: {is: date, match: EOM, set: {grain: month, shift: 0, mod: END}}
  end_of_year: {is: date, match: EOY|yearend, set: {grain: year, shift: 0, mod: END}}
  present_period: {is: date, match: "(for|of|during|in|over) [the (full|whole|entire|fiscal)? -? <grain>]", set: {shift: 0}}
  last_decade: {is: period, match: "the last decade", set: {grain: decade, shift: -1}, priority: 1}
  last_century: {is: period, match: "the last century", set: {grain: century, shift: -1}, priority: 1}
  the_weekend: {is: period, match: the weekend, set: {grain: weekend, shift: 0}}
  week_of: {is: period, match: "the? week (of|commencing|beginning|starting|ending|ended) (<calendar_day>|<date_pair>)|w/c (<calendar_day>|<date_pair>)", set: {precision: week}}
  # As in ISO 8601, a week belongs to the month that has its Thursday.
  week_of_month: {is: period, match: "the? <rank:nth> week (of|in) (<month> <of_year>?|<relative_month>)", set: {weekday: 4, precision: week}}
  last_week_of_month: {is: period, match: "the? (last|final) week (of|in) (<month> <of_year>?|<relative_month>)",
    set: {weekday: 4, nth: 1, from_end: true, precision: week}}
  numbered_week: {is: period, match: "(calendar? week|CW|KW) <integer:week> <of_year>|(calendar week|CW) <integer:week>|<year_digits> ~- ~W ~<week_digits>"}

  month_alone: {is: period, match: <clear_month>}
  month_in_context: {is: date, match: "<before_date> [<month>]"}
  month_in_year: {is: period, match: "<month> (<of_year>|~(-|/) ~<year_digits>)|<modern_year> ~- ~<padded_month>"}
  stepped_month: {is: period, match: "(<step>|<clear_story_step>) <month>|the month of <month>"}
  # In "said that June sales rose", "that" points to no earlier date.
  that_month: {is: date, set: {shift: 0, anchor: context}, match: "<stage> that <month>|<before_date> [that <month>]|
    [that <month>] (<break>|.|,|;|and|but|when|in|at|to|with|for|he|she|they|we|i|it|the|a)"}
  part_of_month: {is: date, match: "<stage> <month>"}
  may_before_noun: {is: date, match: "[May] (' s|sales|meeting|invoice|report|issue|figures|election|elections|deadline|delivery|payment|statement|rent)", set: {month: 5}}

  season: {is: period, match: "(<step>|<story_step>) <season>|the? <season> (of? <year_number>|of? <relative_year>)"}
  season_in_context: {is: date, match: "(in|during|by|until|over|for|since|through|before|after) [the? <season>]|[the? <stage> the? <season>]"}
  summer_alone: {is: date, match: "the? summer", set: {season: SU}}
  winter_alone: {is: date, match: "the? winter", set: {season: WI}}

  quarter: {is: quarter, match: "the? (fiscal -?)? <rank:quarter> -? (fiscal|calendar)? (quarter|qtr)|q ~<integer:quarter>|<integer:quarter> ~Q"}
  last_quarter_of_year: {is: period, match: "the (last|final) quarter <of_year>", set: {quarter: 4}}
  half_year: {is: half_year, match: "the? <rank:half> -? half|H ~<integer:half>"}
  latter_half: {is: half_year, match: "the (last|latter) half", set: {half: 2}}
  fiscal_year: {is: fiscal_year, match: "(fiscal year?|financial year|fy) -? '? (<year_digits>|<short_year>)", set: {fiscal: true}}
  quarter_in_year: {is: period, match: "<quarter> (<of_year>|(of|-|/)? <fiscal_year>|(-|/) <year_digits>|~<short_year>)?|
    the? (<year_digits>|<fiscal_year>) -? <quarter>|<relative_year> ' s <quarter>"}
  half_in_year: {is: period, match: "<half_year> (<of_year>|of? <fiscal_year>)"}
  half_of_this_year: {is: period, match: "<half_year> of the year", set: {grain: year, shift: 0}}
  quarter_reported: {is: period, match: "the (latest|recent) (quarter|period)|the quarter", set: {grain: quarter, shift: 0, anchor: topic}, priority: 1}
  year_earlier: {is: date, match: "the? (comparable|same)? year - (earlier|ago) (<rank:_>? (quarter|period))?|
    the (same|comparable|corresponding|like) (quarter|period) (of? last year|a year (ago|earlier))|last year ' s (quarter|period)",
    set: {amount: 1, unit: year, sign: -1}}

  named_year: {is: period, match: "<fiscal_year>|the? year <year_digits>|<spelled_year:year>|<integer:year> (AD|CE)|(AD|A.D.) <integer:year>|the year <scaled:year>"}
  year_alone: {is: period, match: <modern_year>, priority: 1}
  year_in_context: {is: date, priority: 3, match: "(in|since|until|till|during|circa|born|died|est .|established|founded|©) [<year_digits>]"}
  modern_year_in_context: {is: date, priority: 3, match: "(by|from|before|after|through|of|for) [<modern_year>]"}
  short_year: {is: date, match: "(in|of|since) [' ~<short_year>]"}
  decade: {is: period, match: "the? <decade_digits> ~'? ~s|the '? <decade_word>|' ~<decade_word>"}
  part_of_decade: {is: date, match: "the <stage> ('? <decade_word>|<decade_digits> ~'? ~s)"}
  century: {is: period, match: "the? <rank:century> -? century"}
  part_of_period: {is: date, match: "<stage> (<period>|<year_digits>)|the <stage> <rank:century> -? century"}
  year_after_prefix: {is: date, match: "(pre|post) ~- ~[<year_digits>]"}

  ago: {is: shifted, match: "<length> (or so)? ago", set: {sign: -1}}
  back: {is: shifted, match: "<length> back", set: {sign: -1}, when: indian}
  from_now: {is: shifted, match: "<length> (from now|hence)|in <length> ('? s? time|from now)", set: {sign: 1, precision: day}}
  later: {is: shifted, match: "<length> (later|afterwards|afterward|thereafter|after (that|this))", set: {sign: 1, anchor: context, precision: day}}
  earlier: {is: shifted, match: "<length> (earlier|previously|beforehand|before (that|this))", set: {sign: -1, anchor: context, precision: day}}
  before_alone: {is: date, match: "[<length> (before|prior)] (.|,|;|and|but)", set: {sign: -1, anchor: context, precision: day}}
  after_alone: {is: date, match: "[<length> (after|on)] (.|,|;)", set: {sign: 1, anchor: context, precision: day}}
  shifted_date: {is: date, match: "<approximately>? <shifted>"}
  in_future: {is: in_future, match: "in <approximately>? <length>", set: {sign: 1, precision: day}}
  future_date: {is: date, match: <in_future>, unless_past: true}
  after_day: {is: day, match: "<length> (after|from) <day>", set: {sign: 1}}
  before_day: {is: day, match: "<length> (before|prior to) <day>", set: {sign: -1}}
  day_after_day: {is: day, match: "the day after <calendar_day>", set: {amount: 1, unit: day, sign: 1}}
  day_before_day: {is: day, match: "the day before <calendar_day>", set: {amount: 1, unit: day, sign: -1}}
  ago_today: {is: day, match: "<length> ago <relative_day>", set: {sign: -1}}

  present: {is: date, set: {value: PRESENT_REF}, match: "right? now|currently|these days|nowadays|at present|presently|at the moment"}
  past: {is: date, set: {value: PAST_REF}, match: "recently|the past|(recent|past) (years|months|weeks|days)|<vague_length> ago"}
  future: {is: date, set: {value: FUTURE_REF}, match: "the (near|foreseeable)? future|the? coming (years|months|weeks|days)|a later date"}

  day_range: {is: date, op: range, priority: -1, match: "[<date>|<month>|<any_weekday>|<date_pair>] <to> [<date>]|
    between [<date>|<month>] and [<date>|<month>]|[<any_weekday>] <to> [<any_weekday>]|[<month>] <to> [<month>]|
    [<date_pair>] - [<date_pair>]|from [<date_pair>] <to> [<date_pair>]"}
  days_of_one_month: {is: date, op: range, priority: -1, match: "[<month_day>] <to> [the? <day_number> <of_year>?]|
    [the? <day_number>] <to> [<calendar_day>]|between [the? <day_number>] and [<calendar_day>]|
    between [<month_day>] and [the? <day_number> <of_year>?]|[<nth_day>] <to> [<nth_day>]"}
  two_days: {is: date, op: list, match: "[<month_day>] (and|or|&) [<day_number> <of_year>|<digit_ordinal:day>]|
    [the? <day_number>] (and|or|&) [<day_number> of? <month> <of_year>?]|[<month>] (and|or) [<month> <of_year>]"}
  two_weekdays_of_week: {is: date, op: list, match: "[<any_weekday>] (and|or) [<any_weekday> of? <relative_week>]|[<day>] or [<any_weekday>]"}
  may_among_months: {is: date, match: "<clear_month> (and|or|,) [May]|[May] (and|or|,) <clear_month>", set: {month: 5}}
  year_range: {is: date, op: range, priority: 2, match: "[<modern_year>|<fiscal_year>] ~- ~[<short_year>]|
    (from|in|\\() [<year_digits>] <to> [<year_digits>]|between [<year_digits>] and [<year_digits>]|
    [<modern_year>] <to> [<modern_year>]"}
