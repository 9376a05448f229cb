"""What a single cell of text means: a number, an id, a position, yes or no."""
