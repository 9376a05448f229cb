"""One file for each kind of plan. core/kinds.py is the table of them."""
