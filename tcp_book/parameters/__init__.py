"""From what a reader typed to checked values. `table` lists the parameters and checks them.

A value may arrive typed (from a parameters cell) or as text (from a command line or a file). Its
standard form is plain JSON, names no file, and passes through the same check unchanged.
"""
