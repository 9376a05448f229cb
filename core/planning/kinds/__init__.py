"""One file for each kind of plan. core/settings/kinds.py is the table of them."""
