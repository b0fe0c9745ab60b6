"""Compiled equations: rates and exact derivatives, generated from a model."""
