"""The final-value method for any kinds of cell. Read reactions.py, lineage.py, then tumour.py."""
