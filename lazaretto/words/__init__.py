"""Every sentence about a result, the same on the page, in the terminal and in a briefing. Nothing here computes."""
