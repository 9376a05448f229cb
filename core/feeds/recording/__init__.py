"""A feed's history, in the folder that `dockplan record` writes. docs/feeds.md gives the format."""
