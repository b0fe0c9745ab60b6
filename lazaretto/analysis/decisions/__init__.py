"""Choosing between options: comparing them, solving for a target, and finding the best plan."""
