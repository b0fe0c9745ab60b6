"""Model files: expressions, schema, checks and the catalogue."""
