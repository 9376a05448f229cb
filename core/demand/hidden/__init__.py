"""The riders that empty, full and closed stations kept out of the trip log. docs/demand.md gives the method."""
