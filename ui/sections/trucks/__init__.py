"""The Trucks page."""
