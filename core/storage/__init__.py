"""All that Dockplan keeps: saved studies, and each browser's work."""
