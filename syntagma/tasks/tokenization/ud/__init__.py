"""The parts of the `ud` tokenizer: rules vote on each boundary, and networks settle the doubts."""
