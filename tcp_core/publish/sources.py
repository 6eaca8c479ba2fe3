import sys

from tcp_book import sources

sys.modules[__name__] = sources
