"""How results answer to parameters: sweeps, ranges, elasticities and Sobol indices."""
