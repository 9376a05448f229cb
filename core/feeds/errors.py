"""Why a feed could not be read."""

from core.errors import InputError


class FeedError(InputError):
    """The message names the host at most, since any other part of an address may be a key."""


class Unavailable(FeedError):
    """The server is there, but busy, failing or slow. A later try may work."""

    def __init__(self, message: str, retry_after: float = 0.0) -> None:
        super().__init__(message)
        self.retry_after = retry_after  # seconds that the server asked us to wait


class NotFound(FeedError):
    """This machine cannot look up the host's name."""


class Refused(FeedError):
    """Dockplan will not connect to this address."""
