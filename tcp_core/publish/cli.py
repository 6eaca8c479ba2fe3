import sys

from tcp_book import cli

sys.modules[__name__] = cli
