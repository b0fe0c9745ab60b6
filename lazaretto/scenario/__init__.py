"""Scenarios, and the links and files that store them."""
