"""The public face of the results: plain values together with their sentences."""
