"""The table of dispatch policies. A new one takes an entry here and a file in core/dispatch/policies/."""

from typing import NamedTuple


class PolicyKind(NamedTuple):
    module: str  # in core/dispatch/policies/; its `POLICY` is a subclass of `Policy`
    name: str
    baseline: bool = False  # every later entry is shown beside it


POLICIES = {
    "none": PolicyKind("no_truck", "No truck", baseline=True),
    "threshold": PolicyKind("threshold", "Threshold rule", baseline=True),
    "look-ahead": PolicyKind("look_ahead", "Look-ahead"),
}
