"""The drivers' small web server and its page."""
