"""Files that planners write themselves, to go with a station list: allocations and scenarios."""
