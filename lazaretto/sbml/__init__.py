"""SBML, the exchange format of systems biology, through the optional python-libsbml."""
