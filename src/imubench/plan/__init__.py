"""From configuration to fingerprinted jobs. Nothing here imports a numerical library."""
