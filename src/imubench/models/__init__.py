"""Networks, estimators and sequence decoders: one per file."""
