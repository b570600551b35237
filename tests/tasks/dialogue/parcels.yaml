frames:
  send_parcel:
    title: send a parcel
    examples:
      - I want to send a parcel
      - ship a [2 kg](weight) box to [Leeds](city)
      - can you collect a package [tomorrow](date)
      - book a collection
      - I need to post something to [Paris](city)
      - send a parcel by [express](service)
    slots:
      city: {ask: "Where is it going to?"}
      weight: {type: quantity, min: 0.1 kg, max: 30 kg, ask: "How heavy is it?"}
      service: {values: {standard: [normal, cheap], express: [fast, next day]}, ask: "Standard or express?"}
      date: {type: date, min: today, ask: "Which day shall we collect?"}
      insured: {type: boolean, ask: "Do you want insurance?", cues: [insurance]}
      worth: {type: money, max: 500, ask: "What is it worth?", when: {insured: yes}}
    confirm: true
    done: Booked for {date}.
  track:
    title: track a parcel
    examples: [where is my parcel, track my package, my delivery is late, has my parcel shipped, status of my delivery]
    slots:
      code: {pattern: '[A-Z]{2}\d{6}', ask: "Tracking code?"}
  refund:
    title: get a refund
    examples: [I want a refund, give me my money back, refund my postage, I want compensation, reimburse me]
    slots:
      account: {type: digits, min: 8, max: 8, ask: "Account number?", confirm: true}
      amount: {type: money, min: 1, max: 100, ask: "How much?"}
      note: {type: message, ask: "What happened?"}
    confirm: Refund {amount} to {account}?
faq:
  - {questions: ["When are you open?", "opening hours"], answer: Nine to five.}
  - {questions: ["Can I send batteries?", "What is prohibited?"], answer: No batteries.}
