# Times of day, lengths of time and recurrences.
words:
  meridiem: {"am|a.m ~.?": {meridiem: am}, "pm|p.m ~.?": {meridiem: pm}}
  part: {morning: {part: MO}, afternoon|arvo: {part: AF}, evening: {part: EV}, night|nite: {part: NI}, lunchtime: {part: MI}}
  parts: {mornings: {part: MO}, afternoons: {part: AF}, evenings: {part: EV}, nights: {part: NI}}
  noon: {"(12|twelve)? (noon|midday)": {hour: 12, meridiem: 24h}, "(12|twelve)? midnight": {hour: 24, meridiem: 24h}}
  zone_sign: {+: {zone_sign: 1}, "-|−": {zone_sign: -1}}
  zone:
    utc|gmt|Z|zulu: {zone: "+00:00"}
    bst|cet|WEST: {zone: "+01:00"}
    cest|eet|SAST: {zone: "+02:00"}
    eest|MSK: {zone: "+03:00"}
    IST: {zone: "+05:30"}
    sgt|hkt|awst: {zone: "+08:00"}
    jst|kst: {zone: "+09:00"}
    aest: {zone: "+10:00"}
    aedt: {zone: "+11:00"}
    nzst: {zone: "+12:00"}
    nzdt: {zone: "+13:00"}
    edt: {zone: "-04:00"}
    est|cdt: {zone: "-05:00"}
    cst|mdt: {zone: "-06:00"}
    mst|pdt: {zone: "-07:00"}
    pst: {zone: "-08:00"}
    "et|eastern (standard|daylight)? time?|new york time": {zone: America/New_York}
    CT|central time: {zone: America/Chicago}
    MT|mountain time: {zone: America/Denver}
    "pt|pacific (standard|daylight)? time?": {zone: America/Los_Angeles}
    (uk|london) time: {zone: Europe/London}
    "(utc|gmt) <zone_sign> ~(<zone_offset>|<integer:zone_hour>)": {}
  calendar_unit:
    day|days|calendar (day|days): {unit: day}
    (business|working|work|trading) -? (day|days)|workdays: {unit: business_day}
    week|weeks|wk|wks: {unit: week}
    fortnight|fortnights: {unit: week, scale: 2}
    month|months|mo|mos|mth|mths|calendar months: {unit: month}
    year|years|yr|yrs: {unit: year}
    decade|decades: {unit: decade}
    century|centuries: {unit: century}
    millennium|millennia: {unit: millennium}
  clock_unit:
    hour|hours|hr|hrs|(business|working) hours: {unit: hour}
    minute|minutes|min|mins: {unit: minute}
    seconds|sec|secs: {unit: second}
    ms|millisecond|milliseconds: {unit: millisecond}
  letter_unit: {h: {unit: hour}, m: {unit: minute}, s: {unit: second}}
  plural_unit: {days: {unit: day}, weeks: {unit: week}, months: {unit: month}, years: {unit: year},
    decades: {unit: decade}, centuries: {unit: century}}
  whole_unit: {hour: {amount: 1, unit: hour}, day: {amount: 1, unit: day}, week: {amount: 1, unit: week},
    month: {amount: 1, unit: month}, year: {amount: 1, unit: year}, decade: {amount: 10, unit: year}}
  plural_clock_unit: {hours: {unit: hour}, minutes: {unit: minute}, seconds: {unit: second}}
  time_unit: {<calendar_unit>|<clock_unit>: {}, quarter: {unit: quarter}, second: {unit: second}}
  payment_days: {7: {amount: 7}, 10: {amount: 10}, 14: {amount: 14}, 15: {amount: 15}, 30: {amount: 30},
    45: {amount: 45}, 60: {amount: 60}, 90: {amount: 90}}
  several: "a? few|several|many|some|a number of"
  couple: {"a? couple of?": {amount: 2}}
  more: "more|additional|extra|full|straight|consecutive|further|whole|long"
  window: "the? (past|last|next|previous|coming|following|first|final|latest|preceding)"
  weekdays: {mondays: {weekday: 1}, tuesdays: {weekday: 2}, wednesdays: {weekday: 3}, thursdays: {weekday: 4},
    fridays: {weekday: 5}, saturdays: {weekday: 6}, sundays: {weekday: 7}}
  every: {every: {quant: EVERY}, each: {quant: EACH}}
  place_in_month: {first|1 ~st: {quant: FIRST_OF_MONTH}, second|2 ~nd: {quant: SECOND_OF_MONTH},
    third|3 ~rd: {quant: THIRD_OF_MONTH}, fourth|4 ~th: {quant: FOURTH_OF_MONTH}, last|final: {quant: LAST_OF_MONTH}}
  # As in opening hours. Without a time of day, "Monday to Friday" may be one week's.
  working_week: {"(monday|mon .?) <to> (friday|fri .?)": {value: XXXX-WXX-WD}}
  how_often: {once: {times: 1}, twice: {times: 2}, thrice: {times: 3}, "<whole:times> (times|x)": {}}
  regularly:
    hourly: {amount: 1, unit: hour}
    daily: {amount: 1, unit: day}
    nightly: {part: NI}
    weekly: {amount: 1, unit: week}
    "fortnightly|bi -? weekly|biweekly": {amount: 2, unit: week}
    monthly: {amount: 1, unit: month}
    bimonthly: {amount: 2, unit: month}
    quarterly: {amount: 3, unit: month}
    "semiannually|semi - annually|half - yearly": {amount: 6, unit: month}
    annually|yearly|per annum: {amount: 1, unit: year}
  on_day: "(on|,)? (<day>|<nth_day>)|on (<any_weekday>|<date_pair>)"
  at: "at|@|,|-|by|around|at (about|around)|before|after|from"

formats:
  clock_with_24_hours: {is: padded_clock, set: {meridiem: 24h}, shapes: "{hour:2}:{minute}:{second}
    {hour:2}:{minute}:{second}.{_} {hour:2}:{minute}:{second},{_:3}"}
  early_clock: {is: clock_digits, shapes: "0{hour:1}:{minute}", set: {meridiem: 24h}}
  clock_digits: {is: clock_digits, shapes: "{hour}:{minute} {hour}:{minute}:{second}"}
  twelve_hour_digits: {is: twelve_hour_digits, shapes: "{hour}:{minute} {hour}:{minute}:{second}"}
  dotted_clock: {is: dotted_clock, shapes: "{hour}.{minute}"}
  compact_clock: {is: compact_clock, shapes: "{hour:2}{minute} {hour:1}{minute}"}
  hour_digits: {is: hour_digits, shapes: "{hour}"}
  minute_digits: {is: minute_digits, shapes: "{minute}"}
  zone_offset: {is: zone_offset, shapes: "{zone_hour}:{zone_minute} {zone_hour:2}{zone_minute}"}
  compact_offset: {is: compact_offset, shapes: "{zone_hour:2}{zone_minute}"}

rules:
  hour: {is: hour, match: "<hour_digits>|<ones:hour>|<teens:hour>"}
  spoken_minutes: {is: spoken_minutes, op: add, match: "<teens>|<tens> (-? <ones>)?|oh <ones>"}
  # These could be other things, so they need "at", a day or "pm" beside them.
  spoken_clock: {is: spoken_clock, match: "<hour>|(<ones:hour>|<teens:hour>) -? <spoken_minutes:minute>"}
  half_hour: {is: spoken_clock, match: "half (<ones:hour>|<teens:hour>)", set: {minute: 30}, when: sterling}
  half_hour_on_day: {is: time, match: "half (<ones:hour>|<teens:hour>) (<on_day>|<day_part>)", set: {minute: 30}, when: sterling}
  loose_clock: {is: loose_clock, match: "<spoken_clock>|<dotted_clock>"}
  clock: {is: clock, match: "<padded_clock>|<clock_digits>|<noon>|<hour> (o ' clock|oclock|o clock)"}
  with_meridiem: {is: clock, match: "(<loose_clock>|<twelve_hour_digits>|<compact_clock>|<hour> o ' clock) <meridiem>"}
  military_clock: {is: clock, match: "<clock_digits> (h|hrs|hours|Uhr)|<hour_digits> ~h ~<minute_digits>", set: {meridiem: 24h}}
  half_past: {is: clock, match: "half -? past <hour> <meridiem>?", set: {minute: 30}}
  quarter_past: {is: clock, match: "a? quarter (past|after) (<hour> <meridiem>?|<noon>)", set: {minute: 15}}
  quarter_to: {is: clock, match: "a? quarter (to|till) (<hour> <meridiem>?|<noon>)", set: {minutes_before: 15}}
  minutes_past: {is: clock, match: "<whole:minute> minutes? past (<hour> <meridiem>?|<noon>)"}
  minutes_to: {is: clock, match: "<whole:minutes_before> minutes to (<hour> <meridiem>?|<noon>)"}
  spoken_minutes_to: {is: time, priority: 3, match: "at [<under_hundred:minutes_before> to <hour> <meridiem>?]"}
  in_part_of_day: {is: clock, match: "(<loose_clock>|<clock>) (in the <part>|at <part>)"}
  with_zone: {is: clock, match: "<clock> (<zone>|\\( <zone> \\)|local time)|<compact_clock> <zone>|<padded_clock> <zone_sign> ~<compact_offset>"}
  rough_clock: {is: clock, match: "(<clock>|<hour>) ~-? ~ish", set: {mod: APPROX}}
  time_alone: {is: time, match: <clock>}
  hour_in_context: {is: time, priority: 2, match: "(at (about|around)?|until|till) [<spoken_clock>] <after_hour>"}
  dotted_clock_in_context: {is: time, priority: 2, match: "at [<dotted_clock>] <after_hour>", when: dotted_dates}
  level: {is: number, priority: 3, match: "(priced|valued|rated|stood|stands|trading|traded|capped|peaked|estimated|unchanged|steady|age|looked|look) at [<count>]"}
  military_in_context: {is: time, priority: 2, match: "at [<compact_clock> (hours|hrs)]", set: {meridiem: 24h}}

  day_part: {is: day_part, match: "<day> (in the|at)? (early|late)? <part>|the <part> of <day>|<part> <relative_day>|<any_weekday> <part>"}
  present_part: {is: day_part, match: "this <part>", set: {grain: day, shift: 0}}
  story_part: {is: day_part, match: "<story_step> <part>", set: {grain: day}, priority: 1}
  next_morning: {is: day_part, match: "next <part>|the <part> after", set: {grain: day, shift: 1, anchor: context}}
  night_before: {is: day_part, match: "the <part> before", set: {grain: day, shift: -1, anchor: context}}
  tonight: {is: day_part, match: tonight|tonite, set: {grain: day, shift: 0, part: NI}}
  last_night: {is: day_part, match: "last <part>", set: {grain: day, shift: -1}}
  part_of_named_day: {is: time, match: "<stage>? <day_part>"}
  part_alone: {is: time, match: "(in|during|by|until|for) [the <stage>? <part>]|[<stage> <part>]"}
  overnight: {is: time, match: "[overnight] (.|,|and|in|on|to)", set: {part: NI}}
  day_and_clock: {is: time, match: "(<day>|<day_part>|<any_weekday>|<date_pair>|<nth_day>) (,? <at>)? <clock>|
    <clock> (<on_day>|(on|,)? <day_part>)"}
  dotted_day_and_clock: {is: time, match: "on [<dotted_pair> ~. (,? <at>)? <clock>]"}
  day_and_hour: {is: time, match: "[(<day>|<day_part>|<any_weekday>) (at|@) (about|around)? <loose_clock>] <after_hour>|
    (at|@|by|around|before|after|until) [<loose_clock> (<on_day>|on? <day_part>)]"}
  evening_hour: {is: time, priority: 3, set: {meridiem: pm}, match: "(dinner|supper|drinks) is? at [<spoken_clock> <on_day>?] <after_hour>|
    (dinner|supper|drinks) (is|on)? [<day> at <spoken_clock>] <after_hour>"}
  two_hours: {is: time, op: list, priority: 3, match: "[<hour>] or [<loose_clock> <meridiem> <on_day>?]"}
  iso_instant: {is: time, set: {meridiem: 24h}, match: "<calendar_day> ~T ~(<padded_clock>|<clock_digits>) (~<zone>|~<zone_sign> ~<zone_offset>)?|
    <calendar_day> <padded_clock> <zone_sign> ~<zone_offset>"}
  unix_date: {is: time, match: "<any_weekday> <month_day> <padded_clock> <zone>? <year_digits>"}
  future_day_and_clock: {is: time, match: "(<in_future>|<shifted>) at <clock>|<clock> <in_future>"}
  clock_range: {is: time, op: range, priority: 2, match: "[<time>|<loose_clock>] <to> [<time>]|between [<time>|<loose_clock>] and [<time>]|
    [(<day>|<any_weekday>) (,|from|at)? <loose_clock>] <to> [<clock>]|
    [<day> between <spoken_clock>] and [<spoken_clock>] <after_hour>|[<day> from <spoken_clock>] <to> [<spoken_clock>] <after_hour>|
    [<day> between (<loose_clock>|<clock>)] and [<clock>]|[<clock>] - [<loose_clock>]"}

  length: {is: length, match: "(<number>|<article>|<couple>|<fraction>|<comma_decimal>) (-|~+)? <more>? <calendar_unit>"}
  half_length: {is: length, match: "<half> -? (a|an)? <calendar_unit>"}
  clock_length: {is: clock_length, match: "(<number>|<article>|<couple>|<fraction>|<comma_decimal>) (-|~+)? <more>? <clock_unit>|
    <half> -? (a|an)? <clock_unit>|a <half> -? <clock_unit>|<spelled_fraction> of an <clock_unit>"}
  length_and_a_half: {is: length, op: add, match: "(<whole>|<article>) <calendar_unit> and a <half>"}
  clock_length_and_a_half: {is: clock_length, op: add, match: "(<whole>|<article>) <clock_unit> and a <half>"}
  counted_seconds: {is: clock_length, match: "<decimal> (-? second|~s)", set: {unit: second}, priority: -1}
  # "The forty-second floor" is an ordinal, but "a forty-second delay" is not.
  spelled_seconds: {is: duration, match: "<under_hundred> ~- ~second", set: {unit: second}, priority: -1}
  seconds_after_article: {is: duration, match: "(a|an) [<under_hundred> ~- ~second]", set: {unit: second}, priority: 1}
  one_second: {is: clock_length, match: one second, set: {amount: 1, unit: second}}
  counted_hours: {is: clock_length, match: "<decimal> h", set: {unit: hour}}
  counted_days: {is: length, match: "<integer> ~d", set: {unit: day}}
  counted_quarters: {is: length, match: "<whole> <more>? quarters", set: {unit: quarter}}
  counted_nights: {is: duration, match: "<whole> -? (night|nights)", set: {unit: day}}
  letter_length: {is: letter_length, match: "<integer> ~<letter_unit>"}
  compound_length: {is: length, op: join, match: "<length> ,? and? <length>"}
  compound_clock_length: {is: clock_length, op: join, match: "(<length>|<clock_length>) ,? and? <clock_length>|<letter_length> <letter_length> <letter_length>?"}
  vague_length: {is: vague_length, match: "<several> <more>? (<plural_unit>|<plural_clock_unit>)|<plural_unit>"}
  duration: {is: duration, match: "<approximately>? (<length>|<clock_length>|<vague_length>)"}
  vague_clock_length: {is: duration, match: "(for|within|after|took|takes|take) [<plural_clock_unit>]"}
  window: {is: duration, match: "(<window>|the) (<length>|<clock_length>)|<window> <vague_length>|<window> few <plural_clock_unit>"}
  window_of_one: {is: duration, match: "the (past|last) <time_unit>|the next <clock_unit>|another <time_unit>", set: {amount: 1}}
  whole_unit: {is: duration, match: "(<plural_unit>|<plural_clock_unit>) -? long|<whole_unit> -? long|all <whole_unit> long?"}
  payment_terms: {is: duration, match: "net -? [<payment_days>]", set: {unit: day}, priority: 2}
  duration_range: {is: duration, op: range, priority: -1, match: "[<amount>|<length>|<clock_length>] (-|to) [<length>|<clock_length>]|
    between [<amount>] and [<length>|<clock_length>]"}
  duration_alternatives: {is: duration, op: list, match: "[<count>] or [<length>|<clock_length>]"}

  nights_ago: {is: time, match: "<whole> nights ago", set: {unit: day, sign: -1, part: NI}}
  clock_ago: {is: time, match: "<approximately>? <clock_length> ago", set: {sign: -1}}
  clock_from_now: {is: time, match: "<clock_length> from now|in <clock_length> ('? s? time|from now)", set: {sign: 1}}
  clock_in_future: {is: time, match: "in <approximately>? <clock_length>", set: {sign: 1}, unless_past: true}
  clock_later: {is: time, match: "<approximately>? <clock_length> (later|afterwards|after that)", set: {sign: 1, anchor: context}}
  clock_earlier: {is: time, match: "<approximately>? <clock_length> (earlier|before that)", set: {sign: -1, anchor: context}}

  regularly: {is: set, match: <regularly>}
  every_unit: {is: set, match: "<every> single? <time_unit>", set: {amount: 1}}
  every_length: {is: set, match: "<every> (<length>|<clock_length>|<vague_length>)"}
  every_other_unit: {is: set, match: "every (other|second) <time_unit>|alternate <plural_unit>", set: {amount: 2, quant: EVERY}}
  every_named: {is: named_set, match: "<every> (<any_weekday> <part>?|<part>|<month>|<month_day>|<season>)|<weekdays>|<weekday> <parts>"}
  every_day: {is: daily_set, match: "<every> day|daily|everyday"}
  every_night: {is: daily_set, match: nightly, set: {part: NI}}
  every_other_weekday: {is: named_set, match: "every (other|second) <weekday>|alternate <weekdays>", set: {quant: EVERY_OTHER}}
  every_working_day: {is: named_set, match: "<every> (weekday|(business|working) day)|weekdays", set: {value: XXXX-WXX-WD}}
  every_weekend: {is: named_set, match: "<every> weekend|weekends", set: {value: XXXX-WXX-WE}}
  day_of_every_month: {is: named_set, match: "the? <rank:day> day? of <every> month|(<every> month|monthly) on the <rank:day>|<every> <rank:day> of the month"}
  weekday_of_every_week: {is: named_set, match: "(<every> week|weekly) on (<weekday>|<weekdays>)"}
  weekday_of_every_month: {is: named_set, match: "(the|every)? <place_in_month> <weekday> (of|in)? <every:_> month|
    every <place_in_month> <weekday> (of|in) the month|(<every:_> month|monthly) on the <place_in_month> <weekday>"}
  last_day_of_every_month: {is: named_set, set: {value: XXXX-XX-XX, quant: LAST_OF_MONTH},
    match: "the? (last|final) day of <every> month|(<every> month|monthly) on the (last|final) day"}
  day_of_every_year: {is: named_set, match: "(<every> year|annually|yearly) on <month_day>|<month_day> (of? <every> year|annually)"}
  named_set: {is: set, match: "<named_set> (at? <clock>)?|<daily_set> at <clock>|<clock> on? (<named_set>|<daily_set>)"}
  set_with_hour: {is: set, match: "[(<named_set>|<daily_set>) at <loose_clock>] <after_hour>"}
  hours_of_set: {is: set, op: range, priority: 3, match: "
    [(<named_set>|<daily_set>|<working_week>) (,|:)? from? (<clock>|<loose_clock>)] <to> [<clock>]|
    [<clock>|<loose_clock>] <to> [<clock> (,|on)? (<named_set>|<daily_set>|<working_week>)]"}
  two_weekdays: {is: set, op: list, match: "every [<weekday>] (, [<weekday>])? ,? (and|&) [<weekday> (at <clock>)?]", set: {quant: EVERY}}
  two_plural_weekdays: {is: set, op: list, match: "[<weekdays>] (and|&) [<weekdays> at <clock>]"}
  weekday_range: {is: set, op: range, match: "every [<any_weekday>] <to> [<any_weekday>]|[<weekdays>] <to> [<weekdays>]"}
  times_per_unit: {is: set, match: "<how_often> (a|an|per|every|each) <time_unit>", set: {amount: 1}}
  times_per_period: {is: set, match: "<how_often> (<regularly>|every <length>)"}
