"""The cities, fleets and periods on which whole days are measured."""

from dataclasses import dataclass
from datetime import date

from benchmarks.systems import load
from core.planning import Case
from core.planning.memo import Memo
from core.settings import DEFAULTS, Settings
from core.simulate.day.trial import Trial

_MEMO = Memo()


@dataclass(frozen=True)
class Row:
    system: str
    bikes: int
    trucks: int
    dates: str  # the first day, the first test day, the last day

    @property
    def trial(self) -> Trial:
        first, test_from, last = map(date.fromisoformat, self.dates.split())
        settings = Settings(
            first,
            last,
            days="weekdays",
            window=DEFAULTS.day_window,
            fleet=self.bikes,
            trucks=self.trucks,
            min_bikes="none",
        )
        return Trial(Case(load(self.system), settings, _MEMO), test_from)


TESTED = (
    Row("San Francisco", 315, 1, "2015-03-01 2015-06-22 2015-08-31"),
    Row("San Francisco", 315, 2, "2015-03-01 2015-06-22 2015-08-31"),
    Row("Boston", 1300, 3, "2016-06-01 2016-08-01 2016-08-31"),
    Row("Jersey City", 250, 1, "2021-02-03 2021-04-01 2021-04-30"),
    Row("Washington", 2000, 2, "2021-01-01 2021-02-01 2021-02-28"),
    Row("Oslo", 1000, 1, "2022-12-01 2023-01-11 2023-01-31"),
)

TUNED = (
    Row("San Francisco", 315, 1, "2014-03-01 2014-06-01 2014-10-31"),
    Row("San Francisco", 315, 1, "2015-03-01 2015-05-04 2015-06-21"),
    Row("San Francisco", 200, 2, "2015-03-01 2015-06-01 2015-06-21"),
    Row("Boston", 1300, 3, "2016-06-01 2016-07-05 2016-07-31"),
    Row("Jersey City", 200, 1, "2021-02-03 2021-03-08 2021-03-31"),
    Row("Washington", 2000, 2, "2021-01-01 2021-01-18 2021-01-31"),
    Row("Oslo", 700, 1, "2022-12-01 2022-12-08 2023-01-10"),
    Row("Pittsburgh", 250, 1, "2017-05-01 2017-06-15 2017-07-31"),
)
"""Before the test days of `TESTED`. Some fleets are smaller, so that enough riders are lost to see a change."""
