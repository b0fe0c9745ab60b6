"""Results as charts, sentences and documents, free of any web framework."""
