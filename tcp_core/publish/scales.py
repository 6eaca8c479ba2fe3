import sys

from tcp_book import scales

sys.modules[__name__] = scales
