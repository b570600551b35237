"""Tables, queries and the artifact store."""
