"""Each browser's data, settings and pinned runs, kept on disk. docs/serving.md gives the format."""
