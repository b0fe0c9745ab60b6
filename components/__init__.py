"""The Dash page. docs/architecture.md has the wiring, and how to add a view."""
