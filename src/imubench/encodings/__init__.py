"""From segments to model inputs: one encoding per file."""
