"""What follows from a scenario: R0, equilibria, sweeps, sensitivity and fits."""
