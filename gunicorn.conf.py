"""Read by `gunicorn app:server`. Threads keep one visitor's long job from holding up a whole worker."""

import os

bind = f"{os.environ.get('HOST', '127.0.0.1')}:{os.environ.get('PORT', '8050')}"
workers = int(os.environ.get("WEB_CONCURRENCY", "2"))
threads = 8
keepalive = 30
preload_app = True
