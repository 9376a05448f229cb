"""Ways to tell a truck where to go next."""
