"""A paper's differential equations, as plain text or LaTeX, to a model file. No text is ever executed.

text ─► statements ─► plain notation ─► names ─► expressions ─► a system ─► flows ─► a model file
"""
