"""The protocol of Stanford CoreNLP's server, with JSON output."""
