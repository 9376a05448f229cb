"""Settings from a file, which a later Dockplan may have written."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from core.errors import InputError
from core.settings import DEFAULTS, Settings
from core.settings.text import from_json, to_json
from core.words import listing, quoted


@dataclass(frozen=True)
class StoredSettings:
    settings: Settings = DEFAULTS
    unread: Mapping[str, Any] = field(default_factory=dict)  # unknown names, and values that cannot be used

    @classmethod
    def read(cls, values: Mapping[str, Any]) -> "StoredSettings":
        """As many as can be used together, with the defaults for the rest."""
        with suppress(InputError):
            return cls(from_json(values))
        settings, unread = DEFAULTS, dict(values)
        used: dict[str, Any] = {}
        for name in [*values, *values]:  # twice, since one may be valid only beside a later one
            with suppress(InputError):
                settings = from_json(used | {name: values[name]})
                used[name] = values[name]
                unread.pop(name, None)
        return cls(settings, unread)

    def changed_to(self, settings: Settings) -> "StoredSettings":
        """An unread value stays until the planner chooses another for that very setting."""
        old, new = to_json(self.settings), to_json(settings)
        return StoredSettings(
            settings, {name: value for name, value in self.unread.items() if old.get(name) == new.get(name)}
        )

    def to_json(self) -> dict[str, Any]:
        return to_json(self.settings) | dict(self.unread)


def unread_note(subject: str, names: Iterable[str]) -> str:
    """What to tell the planner about unread settings; "" if there are none."""
    if not (named := listing(map(quoted, dict.fromkeys(names)))):
        return ""
    return (
        f"{subject} has settings that this Dockplan does not know, perhaps from a newer one: {named}. "
        "They are not used, so results may differ. Upgrade Dockplan to use them."
    )
