"""Which days are replayed, and whether the plan had seen them."""

from datetime import date

import numpy as np

from core.demand.history import History
from core.planning import Case
from core.words import count


def days_between(case: Case, first: date | None, last: date | None) -> History:
    """The case's own days, or those between two dates, whatever dates and months the plan was made from."""
    if first is None and last is None:
        return case.history
    return case.with_settings(date_from=first, date_to=last, months=()).history


def seen_days(case: Case, replayed: History) -> int:
    """How many of the replayed days went into the plans."""
    return int(np.isin(replayed.days, case.history.days).sum())


def seen_sentence(case: Case, replayed: History) -> str:
    seen, days = seen_days(case, replayed), count(len(replayed.days), "replayed day")
    if not seen:
        return f"The plans were made without the {days}, so this is a fair test."
    which = "The" if seen == len(replayed.days) else f"{seen:,} of the"
    return (
        f"{which} {days} also went into making the plans, which flatters them. A backtest is the fair test."
    )
