"""One cell's lineage, followed backwards in time. book/solver.md is a guide to these files.

All but state.py are compiled by numba, so the modules above import them at the first solve. Python
calls an @entry_point; a @compiled function is called only by other compiled code.
"""
