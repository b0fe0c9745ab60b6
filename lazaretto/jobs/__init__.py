"""Long work for the page: run in another process, with progress, and ended when nobody waits for it."""
