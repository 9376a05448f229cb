"""Keeps text from running as a formula when a CSV is opened in a spreadsheet."""

import re

# Apostrophes already there are counted in, so that `restore(protect(text)) == text` for any text.
_RISKY = re.compile(r"'*(\s*[=+\-@]|[\t\r])")


def protect(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would evaluate."""
    return "'" + text if _RISKY.match(text) else text


def restore(text: str) -> str:
    """Undo `protect`."""
    return text[1:] if text.startswith("'") and _RISKY.match(text) else text
