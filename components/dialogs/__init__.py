"""What opens over the page. There is one dialog, in frame.py, and each other module here fills it."""
