"""Speed and memory, each against a peer or a baseline in the same run. See ``make bench``."""
