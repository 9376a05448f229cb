"""The night round: which truck calls where, and in which order, to bring the stock to a plan."""
