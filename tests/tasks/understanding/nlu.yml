version: "3.1"
nlu:
- intent: transfer
  examples: |
    - send [£20](amount) to [Priya](payee)
    - transfer [300 euros](amount) to [Tom Weber](payee) [tomorrow](date)
    - pay [Ola](payee) [$15](amount) on [Friday](date)
    - I want to send some money
    - move [$50](amount) from [savings]{"entity": "account", "role": "source"} to [checking]{"entity": "account", "role": "target"}
    - put [£5](amount) into [savings]{"entity": "account", "role": "target"} from [checking]{"entity": "account", "role": "source"}
    - can you wire [ninety dollars](amount) to [Mei](payee)
    - make a payment to [Jonas](payee) [next Monday](date)
    - please give [Sam](payee) [€8](amount)
    - I need to make a transfer
- intent: check_balance
  examples: |
    - what's my balance
    - how much is in my [savings](account) account
    - show the balance of my [current account](account:checking)
    - how much money do I have left
    - what have I got in [checking](account)
    - am I overdrawn
    - balance please
    - tell me what is in my [nest egg]{"entity": "account", "value": "savings"}
    - check my [credit card](account) balance
    - do I have enough funds
- intent: lost_card
  examples:
  - text: I lost my card
    metadata: {sentiment: negative}
  - text: |
      my card was stolen
  - text: someone took my wallet with the debit card in it
  - text: block my card
  - text: I can't find my card anywhere
  - text: freeze the card please
- intent: out_of_scope
  examples: |
    - I want a mortgage
    - can I get a home loan
- synonym: savings
  examples: |
    - rainy day fund
- lookup: account
  examples: |
    - pension
    - joint account
- regex: reference
  examples: |
    - TX\d{6}
