messages:
  greeting: Hello, this is the Old Mill.

frames:
  book_table:
    title: book a table
    examples:
      - I'd like to book a table
      - can I reserve a table for [two](people) [tomorrow](date)
      - table for [4](people) on [Friday](date) at [8pm](time)
      - make a reservation under [Okafor](name)
      - do you have room for [six](people) people [tonight](date)
      - we want to come for dinner on [Saturday](date)
      - book lunch for [3](people), the name is [Lena Fischer](name)
      - I need a booking
    slots:
      people: {type: integer, min: 1, max: 12, ask: "For how many people?", say: "{value} people", cues: [guests, us, adults]}
      date: {type: date, min: today, ask: "Which day?"}
      time: {type: time, min: "12:00", max: "22:00", ask: "At what time?"}
      name: {ask: "What name shall I put it under?"}
      seating:
        values: {inside: [indoors], terrace: [outside, outdoors, garden]}
        required: false
    confirm: A table for {people} on {date} at {time}, under {name}. Shall I book it?
    done: See you on {date}, {name}.

  track_order:
    title: track a delivery
    examples:
      - where is my order
      - my delivery hasn't arrived
      - track my takeaway
      - how much longer will my food be
      - what's the status of order AB-1234
    slots:
      order:
        pattern: '[A-Z]{2}-?\d{4}'
        label: order number
        help: It is on your receipt, and looks like AB-1234.
    done: Let me look up {order}.

  complain:
    title: make a complaint
    examples:
      - I want to complain
      - the service was terrible
      - I am unhappy with my meal
      - I'd like to give some feedback
      - the waiter was rude
    slots:
      details: {type: message, ask: "What happened?"}
      contact: {type: boolean, ask: "Shall we write back?"}
      email: {type: email, ask: "What is your e-mail address?", when: {contact: yes}}

faq:
  - name: hours
    questions: ["When are you open?", "What time do you close?", "Are you open on Sundays?", opening hours]
    answer: We are open every day from noon to 11 pm.
  - name: parking
    questions: ["Is there parking?", "Where can I leave my car?"]
    answer: There is a free car park behind the mill.
  - name: diet
    questions: ["Do you have vegan dishes?", "Is anything gluten free?", I have a nut allergy]
    answer: The menu marks vegan dishes and allergens.
