"""What every kind of receiver offers."""

from typing import NamedTuple, Protocol, Self

TIMEOUT = 15  # seconds

# These speak of the alert, or say "never again". Others, like 401 or 404, pass when the receiver is mended.
_FINAL_STATUSES = (400, 410, 413, 415, 422)


class DeliveryError(NamedTuple):
    """Why an alert did not arrive, in words that hold no secret, and the wait that was asked for.

    It is `final` if trying again cannot help.
    """

    why: str
    wait: int = 0
    final: bool = False

    @classmethod
    def of_status(cls, status: int, wait: int = 0) -> Self:
        return cls(f"HTTP {status}", wait, final=status in _FINAL_STATUSES)


class Sender(Protocol):
    def send(self, id: str, body: str, now: int) -> DeliveryError | None:
        """Try once. `body` is the alert's JSON."""
