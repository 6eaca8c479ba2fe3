import sys

from tcp_book import site

sys.modules[__name__] = site
