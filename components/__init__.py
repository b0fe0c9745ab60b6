"""The Dash page and the routes behind it."""
