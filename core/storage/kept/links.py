"""What the address bar holds: settings, and a tag that tells whose data they were made for."""

from collections.abc import Mapping
from dataclasses import dataclass

from core.settings import Settings
from core.settings.text import NAMES, from_text, to_text
from core.storage.kept.folder import KeptContents
from core.system import Dataset

_TAG = "data"


@dataclass(frozen=True)
class Link:
    settings: Settings
    tag: str  # "" for the example

    @classmethod
    def parse(cls, query: Mapping[str, str], base: Settings, kept: KeptContents) -> "Link":
        """An address without a tag says nothing about the planner's own data but the settings that it names."""
        texts, tag = {name: text for name, text in query.items() if name in NAMES}, query.get(_TAG, "")[:8]
        is_whole = tag or (texts and kept.dataset.simulated)
        return cls(from_text(texts, base if is_whole else kept.settings), tag)

    def query(self, base: Settings) -> dict[str, str]:
        """Only the settings that differ from the `base`."""
        return to_text(self.settings, base) | ({_TAG: self.tag} if self.tag else {})


def tag_of(dataset: Dataset) -> str:
    """Eight digits of the trips' digest: enough to recognise them, and nothing can be read from it."""
    return "" if dataset.simulated else dataset.trips.digest[:8]
