# The conventions of each region, and the words that reveal tense or announce a phone number.
locales:
  default: {traits: month_first, currencies: {dollar: USD, yen: JPY, peso: MXN, rupee: INR, krona: SEK}}
  US: &us {traits: month_first, calling_code: "1"}
  CA: {traits: month_first canadian, calling_code: "1", currencies: {dollar: CAD}}
  fr-CA: {traits: decimal_comma space_groups, calling_code: "1", currencies: {dollar: CAD}}
  PH: {traits: month_first, calling_code: "63", currencies: {peso: PHP}}
  GB: &gb {traits: sterling dotted_dates, calling_code: "44"}
  UK: *gb
  IE: {traits: sterling, calling_code: "353"}
  AU: {calling_code: "61", currencies: {dollar: AUD}}
  NZ: {calling_code: "64", currencies: {dollar: NZD}}
  SG: {calling_code: "65", currencies: {dollar: SGD}}
  HK: {calling_code: "852", currencies: {dollar: HKD}}
  IN: {traits: indian, calling_code: "91"}
  PK: {calling_code: "92", currencies: {rupee: PKR}}
  MY: {calling_code: "60"}
  ZA: {traits: space_groups, calling_code: "27"}
  NG: {calling_code: "234"}
  KE: {calling_code: "254"}
  AE: {calling_code: "971"}
  IL: {calling_code: "972"}
  DE: &de {traits: decimal_comma dotted_dates, calling_code: "49"}
  AT: {traits: decimal_comma dotted_dates, calling_code: "43"}
  CH: {traits: dotted_dates, calling_code: "41"}
  FR: &fr {traits: decimal_comma space_groups, calling_code: "33"}
  BE: {traits: decimal_comma, calling_code: "32"}
  LU: {traits: decimal_comma, calling_code: "352"}
  NL: &nl {traits: decimal_comma, calling_code: "31"}
  ES: &es {traits: decimal_comma, calling_code: "34"}
  PT: &pt {traits: decimal_comma space_groups, calling_code: "351"}
  IT: &it {traits: decimal_comma, calling_code: "39"}
  GR: {traits: decimal_comma, calling_code: "30"}
  SE: &se {traits: decimal_comma space_groups, calling_code: "46"}
  NO: &no {traits: decimal_comma space_groups dotted_dates, calling_code: "47", currencies: {krona: NOK}}
  DK: &dk {traits: decimal_comma dotted_dates, calling_code: "45", currencies: {krona: DKK}}
  FI: &fi {traits: decimal_comma space_groups dotted_dates, calling_code: "358"}
  PL: &pl {traits: decimal_comma space_groups dotted_dates, calling_code: "48"}
  CZ: {traits: decimal_comma space_groups dotted_dates, calling_code: "420"}
  RO: {traits: decimal_comma dotted_dates, calling_code: "40"}
  UA: {traits: decimal_comma space_groups dotted_dates, calling_code: "380"}
  RU: {traits: decimal_comma space_groups dotted_dates, calling_code: "7"}
  TR: {traits: decimal_comma dotted_dates, calling_code: "90"}
  BR: {traits: decimal_comma, calling_code: "55"}
  MX: {calling_code: "52", currencies: {dollar: MXN}}
  AR: {traits: decimal_comma, calling_code: "54", currencies: {dollar: ARS, peso: ARS}}
  CL: {traits: decimal_comma, calling_code: "56", currencies: {dollar: CLP, peso: CLP}}
  CO: {traits: decimal_comma, calling_code: "57", currencies: {dollar: COP, peso: COP}}
  JP: &jp {traits: month_first, calling_code: "81"}
  CN: &cn {traits: month_first, calling_code: "86", currencies: {yen: CNY}}
  TW: {traits: month_first, calling_code: "886", currencies: {dollar: TWD}}
  KR: {traits: month_first, calling_code: "82"}
  ID: {traits: decimal_comma, calling_code: "62"}
  TH: {calling_code: "66"}
  VN: {traits: decimal_comma, calling_code: "84"}
  en: *us
  de: *de
  fr: *fr
  nl: *nl
  es: *es
  pt: *pt
  it: *it
  sv: *se
  nb: *no
  da: *dk
  fi: *fi
  pl: *pl
  ja: *jp
  zh: *cn

lists:
  past: >-
    was were had did wasn weren didn hadn been said told began begun came went gave took made met sent paid
    bought sold left got saw spoke wrote won lost fell rose grew held led found broke brought built flew ran
    stood struck threw drove drew kept knew heard became chose fought caught spent sank shot slept
    thought withdrew woke taken given written spoken fallen risen gone done seen born died used since
    agreed freed ate drank sang rang swam taught understood felt lent dealt wore forgot shook stole blew fled
    sought slid swept cut hit quit
  future: will ll shall gonna upcoming let lets remind reschedule rebook
  ahead: >-
    due scheduled rescheduled expected expect expects planned plan plans slated postponed booked payable
    deadline expires expire effective going want wants need needs would can please must should
    book schedule hope hopes intends intend starts begins opens arrives reopens resumes departs
  present: is are am isn aren does goes comes
  # Every "ed" but those of "proceed", "speed" and "hundred".
  past_endings: >-
    bed ced ded fed ged hed ied ked led med ned oed ped sed ted ued ved wed xed yed zed
    ared ered ired ored rred ured
  # After these, a word such as "closed" says nothing about the past.
  not_verbs_after: >-
    be is are am being a an the get gets my your our their his its will ll would can could should must may to please
  leading_to: until till to for through by
  # Before a verb, this suggests that the date may lie ahead of a past tense.
  infinitive: to
  reporting: said told announced confirmed wrote agreed decided
  abbreviations: >-
    mr mrs ms dr prof gen sen rep gov lt col sgt capt st mt inc corp co ltd jr sr vs approx no jan feb mar apr
    jun jul aug sep sept oct nov dec
  phone_cues: tel telephone phone ph mobile mob cell fax call text whatsapp dial ring hotline reach contact sms
  code_cues: >-
    order invoice ref reference tracking account acct serial sku isbn ean part policy ticket case id iban vat
    po item model code card ssn
  # A country's calling code, and the most digits that may follow it.
  phone_lengths: >-
    1:10 7:10 27:9 30:10 31:9 32:9 33:9 34:9 39:11 40:9 41:9 44:10 45:8 46:9 47:8 48:9 49:12 52:10 55:11
    61:9 64:10 65:8 81:10 82:10 86:11 90:10 91:10 351:9 353:9 420:9 852:8 971:9 972:9
  # Without `www.` or a scheme. Endings that files also have, such as py, sh, md and zip, are left out.
  domain_endings: >-
    com org net edu gov mil int info biz io co ai app dev tv me ly eu uk us ca au nz ie de fr nl es ch se dk
    fi jp cn br mx za ru shop store online xyz tech cloud blog example
