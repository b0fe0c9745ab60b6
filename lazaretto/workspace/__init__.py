"""The page's state, how it is stored, and the results that it asks for. The solver and the analyses know nothing of it."""
