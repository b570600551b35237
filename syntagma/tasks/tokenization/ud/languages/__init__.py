"""What is known of a language beyond its treebank. Each is a module of word lists."""
