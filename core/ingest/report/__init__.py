"""The account of what was read, as data and in words."""
