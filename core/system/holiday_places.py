"""The countries and regions whose public holidays are known, by code and name."""

from functools import cache

import holidays
from holidays.registry import COUNTRIES


@cache
def countries() -> dict[str, str]:
    """From the library's list, since loading every country's calendar takes most of a second."""
    names = {entry[1]: name.replace("_", " ").title() for name, entry in COUNTRIES.items()}
    return {code: name.replace(" And ", " and ").replace(" Of ", " of ") for code, name in names.items()}


def regions(country: str) -> dict[str, str]:
    """The country's regions, as names by code."""
    if country not in countries():
        return {}
    aliases = holidays.country_holidays(country).get_subdivision_aliases()
    codes = holidays.country_holidays(country).subdivisions
    names = {
        code: next((name for name in aliases.get(code, []) if not name.isupper()), code) for code in codes
    }
    return dict(sorted(names.items(), key=lambda item: item[1]))
