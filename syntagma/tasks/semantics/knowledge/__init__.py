"""Facts, rules and concept definitions, and the value that they give to a formula."""
