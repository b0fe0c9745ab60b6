"""R0 and Rt: the next-generation matrix, its cycles and its formula, and how a run sets out."""
