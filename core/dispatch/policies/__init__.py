"""One file for each way to send trucks, and the look-ahead's parts. core/settings/policies.py is the table."""
