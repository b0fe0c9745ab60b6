"""Long work, as a background callback with progress and cancel."""
