"""Settings as text, for the command line and the address bar, and as JSON for files."""

import json
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from core.errors import InputError
from core.settings.forms import Number, clock
from core.settings.kinds import KINDS
from core.settings.model import ABOUT, DEFAULTS, Settings

__all__ = ["NAMES", "as_text", "clock", "from_json", "from_text", "parse", "to_json", "to_text"]

NAMES = tuple(ABOUT)


def parse(name: str, text: str) -> Any:
    """One setting's value. Empty text clears a setting that may be left open."""
    if name not in ABOUT:
        raise InputError(f"“{name}” is not a setting.")
    if not text and getattr(DEFAULTS, name) is None:
        return None
    about = ABOUT[name]
    try:
        return about.form.read(text)
    except InputError:
        raise
    except (ValueError, LookupError, TypeError):
        raise InputError(
            f"“{text}” cannot be read as the setting {about.label}. Write it as in {about.form.example}."
        ) from None


def from_text(texts: Mapping[str, str], base: Settings = DEFAULTS) -> Settings:
    return replace(base, **{name: parse(name, text) for name, text in texts.items()})


def to_text(settings: Settings, base: Settings = DEFAULTS) -> dict[str, str]:
    """The settings that differ from `base`."""
    changed = (name for name in NAMES if getattr(settings, name) != getattr(base, name))
    return {name: as_text(settings, name) for name in changed}


def as_text(settings: Settings, name: str) -> str:
    text = _as_text(_written(settings, name))
    return text.removesuffix(".0") if isinstance(ABOUT[name].form, Number) else text


def to_json(settings: Settings) -> dict[str, Any]:
    return {name: _written(settings, name) for name in NAMES}


def from_json(values: Mapping[str, Any]) -> Settings:
    """Older files lack `whole_day`. The app always had it on; a script that set its own window did not."""
    settings = from_text({name: _as_text(value) for name, value in values.items()})
    if "whole_day" in values or (KINDS[settings.model].whole_day and settings.window != DEFAULTS.window):
        return settings
    return replace(settings, whole_day=True)


def _written(settings: Settings, name: str) -> Any:
    value = getattr(settings, name)
    return None if value is None else ABOUT[name].form.written(value)


def _as_text(value: Any) -> str:
    return "" if value is None else value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
