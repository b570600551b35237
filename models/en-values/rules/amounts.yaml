# Money, percentages and quantities.
currencies:
  # A name that several countries share has a key that each locale turns into a code.
  dollar: "dollar|dollars|buck|bucks"
  peso: peso|pesos
  rupee: rupee|rupees
  krona: krona|kronor|krone|kroner|kr
  USD: "(us|u.s.|american) (dollar|dollars)"
  CAD: canadian (dollar|dollars)
  AUD: (australian|aussie) (dollar|dollars)
  NZD: new zealand (dollar|dollars)
  HKD: hong kong (dollar|dollars)
  SGD: singapore (dollar|dollars)
  TWD: new? taiwan dollars
  EUR: euro|euros
  GBP: "quid|sterling|(pound|pounds) sterling|british (pound|pounds)"
  JPY: japanese? yen
  CNY: chinese? yuan|renminbi
  CHF: swiss? (franc|francs)
  FRF: french francs
  DEM: "(german|deutsche) marks|deutschmarks"
  INR: indian (rupee|rupees)
  PKR: pakistani rupees
  MXN: mexican (peso|pesos)
  PHP: philippine pesos
  BRL: reais
  RUB: russian? (ruble|rubles|rouble|roubles)
  KRW: south? korean won
  ZAR: rand
  PLN: zloty|zlotys|złoty|zł
  SEK: swedish (krona|kronor|crowns)
  NOK: norwegian (krone|kroner|crowns)
  DKK: danish (krone|kroner|crowns)
  CZK: koruna|Kč
  HUF: forint|forints
  TRY: turkish? lira
  ILS: shekel|shekels
  AED: dirham|dirhams
  SAR: saudi? riyals
  THB: baht
  MYR: ringgit
  IDR: rupiah
  NGN: naira
  UAH: hryvnia|hryvnias
  EGP: egyptian pounds

units:
  mg: mg|milligram|milligrams
  µg: µg|μg|mcg|microgram|micrograms
  g: g|gram|grams|gramme|grammes
  kg: kg|kgs|kilo|kilos|kilogram|kilograms|kilogramme|kilogrammes
  t: tonne|tonnes|metric (ton|tons|tonnes)
  ton: ton|tons
  oz: oz|ounce|ounces
  lb: lb|lbs
  ct: carat|carats
  nm: nm|nanometre|nanometres|nanometer|nanometers
  µm: µm|μm|micron|microns|micrometres|micrometers
  mm: mm|millimetre|millimetres|millimeter|millimeters
  cm: cm|centimetre|centimetres|centimeter|centimeters
  m: m|metre|metres|meter|meters
  km: km|kms|kilometre|kilometres|kilometer|kilometers
  in: inch|inches
  ft: ft|foot|feet
  yd: yd|yds|yard|yards
  mi: mi|mile|miles
  nmi: nautical (mile|miles)
  cm2: "cm²|cm ~2|<square> (cm|centimetres|centimeters)"
  m2: "m²|m ~2|sqm|<square> (m|metre|metres|meter|meters)"
  km2: "km²|km ~2|<square> (km|kilometre|kilometres|kilometer|kilometers)"
  ft2: "ft²|sqft|<square> (ft|foot|feet)"
  mi2: "<square> (mi|mile|miles)"
  ha: ha|hectare|hectares
  acre: acre|acres
  mL: ml|millilitre|millilitres|milliliter|milliliters
  cL: cl|centilitres|centiliters
  L: l|ltr|litre|litres|liter|liters
  cm3: cc|cm³|cm ~3|cubic (centimetres|centimeters)
  m3: "m³|m ~3|cbm|cubic -? (metre|metres|meter|meters)"
  ft3: "ft³|(cubic|cu .?) -? (ft|foot|feet)"
  fl_oz: "fl .? oz|fluid (ounce|ounces)"
  tsp: tsp|teaspoon|teaspoons
  tbsp: tbsp|tablespoon|tablespoons
  cup: cup|cups
  pt: pint|pints
  qt: qt|quart|quarts
  gal: gal|gallon|gallons
  bbl: bbl|barrel|barrels
  km/h: "km/h|km/hr|kph|kmh|(km|kilometres|kilometers) (per|an) hour"
  mph: mph|miles (per|an) hour
  m/s: m/s|(metres|meters) per second
  kn: knot|knots
  mpg: mpg|miles per gallon
  rpm: rpm
  °C: "(°|º) c|℃|(degree|degrees|deg)? (celsius|centigrade)|(degree|degrees|deg) c"
  °F: "(°|º) f|℉|(degree|degrees|deg)? fahrenheit|(degree|degrees|deg) f"
  K: kelvin
  °: °|º|degree|degrees|deg
  B: byte|bytes
  kB: kb|kilobyte|kilobytes
  MB: mb|megabyte|megabytes
  GB: gb|gigabyte|gigabytes
  TB: tb|terabyte|terabytes
  PB: pb|petabyte|petabytes
  KiB: kib
  MiB: mib
  GiB: gib
  TiB: tib
  bit: bits
  kbit/s: kbps|kbit/s
  Mbit/s: mbps|mbit/s|megabits per second
  Gbit/s: gbps|gbit/s|gigabits per second
  MB/s: MB/s|MBps
  GB/s: GB/s
  Hz: hz|hertz
  kHz: khz|kilohertz
  MHz: mhz|megahertz
  GHz: ghz|gigahertz
  V: v|volt|volts|vdc|vac
  mV: mV
  kV: kv|kilovolts
  A: amp|amps|ampere|amperes
  mA: mA
  mAh: mah
  Ah: Ah
  W: W|watt|watts
  mW: mW
  kW: kw|kilowatt|kilowatts
  MW: MW|megawatt|megawatts
  GW: GW|gigawatt|gigawatts
  Wh: wh|watt -? hours
  kWh: kwh|kilowatt -? (hour|hours)
  MWh: mwh|megawatt -? (hour|hours)
  GWh: gwh
  hp: hp|bhp|horsepower
  Ω: ω|ohm|ohms
  J: joule|joules
  kJ: kj|kilojoules
  kcal: kcal|calorie|calories|kilocalories
  BTU: btu
  N: newtons
  N·m: Nm|N·m
  Pa: Pa
  hPa: hpa
  kPa: kpa
  MPa: MPa
  bar: bar
  psi: psi
  mmHg: mmhg
  dB: db|dba|decibel|decibels
  lm: lm|lumen|lumens
  px: px|pixel|pixels
  MP: MP|megapixel|megapixels
  dpi: dpi
  fps: fps
  ppm: ppm
  mg/dL: mg/dl
  mg/kg: mg/kg
  g/m2: gsm|g/m²|g/m ~2
  percentage_point: "percentage -? (point|points)"
  basis_point: "basis -? (point|points)|bps|bp"

words:
  square: "(square|sq .?) -?"
  symbol:
    $|＄: {unit: dollar}
    €: {unit: EUR}
    £|￡: {unit: GBP}
    ¥|￥: {unit: yen}
    ₹: {unit: INR}
    ₩: {unit: KRW}
    ₽: {unit: RUB}
    ₺: {unit: TRY}
    ₪: {unit: ILS}
    ₦: {unit: NGN}
    ₱: {unit: PHP}
    ₫: {unit: VND}
    ₴: {unit: UAH}
    ฿: {unit: THB}
    US $|us ~$|U.S. $|$ ~US: {unit: USD}
    (c|ca|can|cdn) ~$: {unit: CAD}
    (A|au) ~$: {unit: AUD}
    nz ~$: {unit: NZD}
    hk ~$: {unit: HKD}
    (S|sg) ~$: {unit: SGD}
    nt ~$: {unit: TWD}
    R ~$: {unit: BRL}
    (mx|mex) ~$: {unit: MXN}
    cn ~¥: {unit: CNY}
    jp ~¥: {unit: JPY}
  prefix: {"rs .?": {unit: rupee}, "kr .?": {unit: krona}, RM: {unit: MYR}, "Rp .?": {unit: IDR},
    "(Fr|SFr) .": {unit: CHF}}
  code: {usd: {unit: USD}, eur|EURO: {unit: EUR}, gbp: {unit: GBP}, jpy: {unit: JPY}, chf: {unit: CHF},
    CAD: {unit: CAD}, aud: {unit: AUD}, nzd: {unit: NZD}, cny|rmb: {unit: CNY}, hkd: {unit: HKD},
    sgd: {unit: SGD}, inr: {unit: INR}, sek: {unit: SEK}, nok: {unit: NOK}, dkk: {unit: DKK},
    pln: {unit: PLN}, czk: {unit: CZK}, huf: {unit: HUF}, RON: {unit: RON}, bgn: {unit: BGN},
    mxn: {unit: MXN}, brl: {unit: BRL}, ARS: {unit: ARS}, CLP: {unit: CLP}, zar: {unit: ZAR},
    krw: {unit: KRW}, twd: {unit: TWD}, thb: {unit: THB}, myr: {unit: MYR}, idr: {unit: IDR},
    vnd: {unit: VND}, aed: {unit: AED}, SAR: {unit: SAR}, qar: {unit: QAR}, kwd: {unit: KWD},
    ILS: {unit: ILS}, egp: {unit: EGP}, ngn: {unit: NGN}, KES: {unit: KES}, GHS: {unit: GHS},
    pkr: {unit: PKR}, BDT: {unit: BDT}, lkr: {unit: LKR}, uah: {unit: UAH}, ISK: {unit: ISK},
    RUB: {unit: RUB}}
  # These codes are also words or names, so they count only after an amount.
  doubtful_code: {cad: {unit: CAD}, TRY: {unit: TRY}, PHP: {unit: PHP}, COP: {unit: COP},
    PEN: {unit: PEN}, MAD: {unit: MAD}}
  subunit: {cent|cents|¢: {unit: dollar}, pence|penny: {unit: GBP}, "euro -? (cent|cents)": {unit: EUR},
    paise: {unit: INR}}
  pounds: pound|pounds
  unit_of_length: {mm: {unit: mm}, cm: {unit: cm}, m|metres|meters: {unit: m}, ft|feet: {unit: ft},
    inch|inches: {unit: in}, px|pixels: {unit: px}}
  spaced_scale: {K: {scale: 1000}, M|mil: {scale: 1000000}, B: {scale: 1000000000}, cr: {scale: 10000000}}
  percent_sign: "%|％|percent|per -? cent|pct"
  sum: <amount>|<article>|<abbreviated>
  paying: "cost|costs|costing|pay|pays|paid|paying|price|priced|worth|fee|fine|fined|charge|charged|
    spend|spent|owe|owes|owed|earn|earns|earned|refund|refunded|salary|budget|profit|sold|send|transfer"
  heat: "temperature|temperatures|temp|high|highs|low|lows|fever|above|below|reach|reached|reaches"
  heat_letter: {C: {unit: °C}, F: {unit: °F}}
  weighing: "weigh|weighs|weighed|weighing|weight|gained|lift|lifted"
  sized: "screen|display|monitor|tv|laptop|tablet|wide|long|tall|high|deep|thick|diameter|wheel|wheels|
    pizza|pipe|drive|touchscreen|lcd|led|oled|full|hd|fhd|uhd|smart"
  # Catalogues tell bits from bytes by the letter's case.
  unit: {Mb: {unit: Mbit}, Gb: {unit: Gbit}, Mb/s: {unit: Mbit/s}, Gb/s: {unit: Gbit/s}, Nm: {unit: N·m}}

formats:
  oven_heat: {is: oven_heat, shapes: "{numerator:3}"}
  pence_digits: {is: pence, shapes: "{numerator:1} {numerator:2}"}

rules:
  abbreviated: {is: abbreviated, match: "(<decimal>|<comma_decimal>) ~<money_scale>"}
  symbol_first: {is: money, match: "(<symbol>|<code>|<prefix>) (<figure>|<abbreviated>)"}
  figure: {is: figure, match: "(<decimal>|<comma_decimal>) (-? <scale>)?|<integer> <fraction_sign>"}
  symbol_and_spaced_scale: {is: money, match: "(<symbol>|<code>) <decimal> <spaced_scale>"}
  symbol_last: {is: money, match: "(<figure>|<abbreviated>) (<symbol>|<code>|<doubtful_code>)", priority: -1}
  words_and_code: {is: money, match: "<number> <code>", priority: -1}
  named_currency: {is: money, match: "<sum> -? <currency>"}
  symbol_and_name: {is: money, priority: 1, match: "<symbol:_> (<figure>|<abbreviated>) (<code>|<currency>|<doubtful_code>)"}
  code_and_symbol: {is: money, priority: 1, match: "<code> <symbol:_> (<figure>|<abbreviated>)"}
  whole_price: {is: money, match: "<integer> ~, ~- (<symbol>|<code>|<currency>)"}
  won: {is: money, match: "<scaled> won", set: {unit: KRW}}
  grand: {is: money, match: "<count> grand", set: {unit: dollar, scale: 1000}}
  cents: {is: money, match: "<count> -? <subunit>", set: {scale: 0.01}}
  pence: {is: money, match: "<pence> ~p", set: {unit: GBP, scale: 0.01}}
  hundredths_of_money: {is: small_change, match: "<whole> <subunit:_>", set: {scale: 0.01}}
  spoken_change: {is: spoken_change, match: "<tens> (-? <ones>)?|<teens>", op: add, set: {scale: 0.01}}
  pounds_as_money: {is: pound_sum, match: "<sum> -? <pounds>", set: {unit: GBP}}
  money_and_change: {is: money, op: add, match: "(<money>|<pound_sum>) and? <small_change>"}
  money_in_speech: {is: money, op: add, match: "<spelled> <currency> <spoken_change>"}
  pounds_in_speech: {is: money, op: add, match: "<spelled> <pounds> <spoken_change>", set: {unit: GBP}, when: sterling}
  negative_money: {is: money, op: negate, match: "− ~<money>|<symbol> ~− ~<figure>|minus <money>"}
  pounds_sterling: {is: money, match: <pound_sum>, when: sterling, priority: 1}
  pounds_paid: {is: money, match: "<paying> <word>? <word>? [<pound_sum>]", priority: 2}
  millions_of_pounds: {is: money, match: "<scaled> <pounds>", set: {unit: GBP}, priority: 2}
  money_range: {is: money, op: range, priority: -1, match: "[<money>] <to> [<money>]|
    [<money>] - [<figure>|<abbreviated>]|[<money>] to [<scaled>|<abbreviated>]|
    [<amount>] (-|to) [<sum> (<currency>|<code>|<symbol>)]|
    between [<money>] and [<money>|<scaled>]|between [<amount>] and [<sum> (<currency>|<code>)]"}
  money_alternatives: {is: money, op: list, match: "[<count>] or [<sum> <currency>]"}

  percent: {is: percent, match: "<amount> -? <percent_sign>", set: {unit: "%"}}
  half_a_percent: {is: percent, match: "half (a|of one) <percent_sign>", set: {amount: 0.5, unit: "%"}}
  negative_percent: {is: percent, match: "− ~<comma_decimal> <percent_sign>", op: negate, set: {unit: "%"}}
  percent_range: {is: percent, op: range, priority: -1, match: "[<amount>|<percent>] (-|to) [<percent>]|
    between [<amount>|<percent>] and [<percent>]"}
  percent_change: {is: percent, op: list, match: "from [<amount>] to [<percent>]|[<count>] or [<percent>]"}

  bits: {is: quantity, match: "<integer> -? bit", set: {unit: bit}}
  quantity: {is: quantity, match: "<amount> (-|~+)? <unit>"}
  one_unit: {is: quantity, match: "[<article> <unit>] of"}
  half_a_unit: {is: quantity, match: "<half> -? (a|an)? <unit>|<spelled_fraction> of (a|an) <unit>"}
  pounds_as_weight: {is: weight_in_pounds, match: "<amount> -? <pounds>|<half> a pound", set: {unit: lb}}
  weight_in_pounds: {is: quantity, match: <weight_in_pounds>}
  pounds_weighed: {is: quantity, priority: 3, match: "<weighing> <word>? [<weight_in_pounds>]|[<weight_in_pounds>] of"}
  inches: {is: quantity, match: "<amount> (~in|~- ~in)|<fraction> in", set: {unit: in}}
  inch_mark: {is: quantity, match: "[<amount> (~\"|~' ~'|in ~.?)] <capitals>? <sized>", set: {unit: in}}
  dimension_in_inches: {is: inch_dimension, match: "<amount> (~\"|in)", set: {unit: in}}
  feet: {is: feet, match: "<whole> -? (ft .?|foot|feet|~')", set: {scale: 12}}
  feet_and_inches: {is: quantity, op: add, set: {unit: in}, match: "<feet> (,|and|-)? <count> (in|inch|inches|~\"|~' ~')"}
  pounds_in_ounces: {is: sixteen_ounces, match: "<whole> (lb|lbs|<pounds>)", set: {scale: 16}}
  pounds_and_ounces: {is: quantity, op: add, set: {unit: oz}, match: "<sixteen_ounces> (,|and)? <count> (oz|ounce|ounces)"}
  stones: {is: quantity, match: "[<decimal> stone]|<weighing> <word>? [<count> stone]", set: {unit: st}}
  # Elsewhere "12C" is a seat or a flat.
  degrees_by_letter: {is: quantity, match: "(at|to|oven|fan|/|\\() [<oven_heat> <heat_letter>]|[<oven_heat> <heat_letter>] (/|fan)|
    <heat> (of|is|was|:)? [<number> <heat_letter>]"}
  amperes: {is: quantity, match: "V (/|,)? [<decimal> A]", set: {unit: A}}
  watts_in_lower_case: {is: quantity, match: "<decimal> ~w", set: {unit: W}, priority: -1}
  tonnes: {is: quantity, match: "<decimal> ~t", set: {unit: t}, priority: -1}
  age: {is: quantity, match: "<count> -? (year|years|yr|yrs) (-? (old|olds)|of age)|<integer> (~yo|y/o)", set: {unit: year}}
  age_in_months: {is: quantity, match: "<count> -? (month|months) -? old", set: {unit: month}}
  quantity_range: {is: quantity, op: range, priority: -1, match: "[<amount>|<quantity>] (-|to|\\~) [<quantity>]|
    between [<amount>|<quantity>] and [<quantity>]"}
  quantity_list: {is: quantity, op: list, match: "[<count>] or [<quantity>]|from [<amount>] to [<quantity>]"}
  extent: {is: extent, match: "<amount> <unit_of_length>|<inch_dimension>"}
  # Only lengths share a unit here: "2 x 500 ml" is two bottles, and not a size.
  sizes: {is: quantity, op: list, priority: 1, match: "[<amount>|<extent>] (x|×|by)
    ([<amount>|<extent>] (x|×|by))? [<extent>]"}
  multipack: {is: quantity, match: "<integer> (x|×) [<quantity>]"}
