"""What is said of a setting, once. Its checks, its option and its widget all follow from this."""

from dataclasses import dataclass, field
from typing import Any, Literal

from core.settings.forms import Form

Group = Literal["history", "model", "solving", "trucks", "day", "purchases"]
Stage = Literal["history", "scenarios", "plans", "days", "advice"]


@dataclass(frozen=True)
class About:
    label: str
    help: str
    form: Form
    group: Group | None  # where its option is listed; None if it has no option of its own
    blank: str = ""  # what it means to leave it open
    flag: str = ""  # if not its name with dashes
    shapes: Stage = "plans"  # the first stage that depends on it


def setting(default: Any, *about: Any, **more: Any) -> Any:
    """A field of `Settings`; the other arguments are those of `About`."""
    return field(default=default, metadata={"about": About(*about, **more)})
