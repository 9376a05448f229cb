"""Station status: reading snapshots and histories, and the stock that they show."""
