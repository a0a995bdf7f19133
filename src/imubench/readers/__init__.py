"""Users' own recordings and labels."""
