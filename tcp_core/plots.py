import sys

from tcp_book import plots

sys.modules[__name__] = plots
