"""Names, label tables and Label Studio exports in, people and intervals out."""
