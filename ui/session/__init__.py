"""One planner's data, settings and running work."""
