import sys

from tcp_book import chapter

sys.modules[__name__] = chapter
