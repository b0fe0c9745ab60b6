"""Set up and start the dashboard. Arguments go to `lazaretto serve`."""

import sys

from environment import prepare, run

prepare("requirements.txt")
sys.exit(run("-m", "lazaretto", "serve", *sys.argv[1:]))
