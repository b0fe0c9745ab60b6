"""Integration: one run, many runs at once, and runs with chance."""
