"""SBML, the exchange format of systems biology, through python-libsbml."""
