"""A shift on the street: its opening, its events, and the state that follows from them."""
