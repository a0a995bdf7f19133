"""Each tuned path against a peer, on the same input and one thread."""
