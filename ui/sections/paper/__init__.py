"""The page SP against EV."""
