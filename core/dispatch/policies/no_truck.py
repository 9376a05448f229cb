"""The baseline in which every truck stays at the depot."""

from core.dispatch.crew import Situation
from core.dispatch.policies.policy import OFF_DUTY, Policy


class NoTruck(Policy):
    uses_outlook = False

    def next_stop(self, seen: Situation, truck: int) -> int:
        return OFF_DUTY

    def bikes(self, seen: Situation, truck: int) -> int:
        return 0


POLICY = NoTruck
