"""What a policy is asked, and how one is found by its name."""

from abc import ABC, abstractmethod
from importlib import import_module
from typing import Any, ClassVar

from core.dispatch.crew import Crew, Situation
from core.dispatch.policies.outlook import Outlook
from core.dispatch.policies.prices import TruckPrices
from core.settings.policies import POLICIES

WAIT, OFF_DUTY = -1, -2
"""Answers to `next_stop`: to stand for some minutes and be asked again, or to end the shift."""


class Policy(ABC):
    """Sends the trucks through one day. Whatever it answers, they keep to the crew's rules."""

    tunings: ClassVar[tuple[Any, ...]] = (None,)
    """The usual one first. Of several, simulated days use the one that did best on the last training days."""
    outlook: Outlook
    uses_outlook: ClassVar[bool] = True
    """If not, simulated days give it no `outlook`, which saves time."""

    def __init__(self, crew: Crew, tuning: Any, outlook: Outlook | None) -> None:
        self.crew, self.tuning = crew, tuning
        if outlook is not None:
            self.outlook = outlook

    @classmethod
    def prices(cls, crew: Crew, tuning: Any) -> TruckPrices | None:
        """What makes the outlook allow for later trucks. With none, stations are valued as if left alone."""
        return None

    @abstractmethod
    def next_stop(self, seen: Situation, truck: int) -> int:
        """The place to drive to, or WAIT, or OFF_DUTY."""

    @abstractmethod
    def bikes(self, seen: Situation, truck: int) -> int:
        """To take at the place just reached; negative to leave."""


def policy_named(name: str) -> type[Policy]:
    found: type[Policy] = import_module(f"{__package__}.{POLICIES[name].module}").POLICY
    return found
