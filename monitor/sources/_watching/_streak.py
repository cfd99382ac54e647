"""Telling a few bad lines from a source that has stopped making sense."""

from dataclasses import dataclass

from monitor.sources._log import Outcome
from monitor.sources._tally import UNREADABLE, Tally, unreadable

_FEWEST_FAULTS = 5
_MORE_IF_ALL_WERE_FAULTY = 50  # a log that always had many bad lines needs a longer run to stand out


@dataclass(frozen=True)
class Streak:
    """The unreadable records of the latest polls, since the last poll whose new records were mostly readable.

    The lifetime tally cannot tell: after a million good rows, no number of bad ones would show in it.
    """

    faults: int = 0
    reason: str = ""

    def after(self, before: Tally, now: Tally) -> "Streak":
        """With the records by which `now` goes beyond `before`."""
        records = now.rows + now.extra - before.rows - before.extra
        faults = unreadable(now) - unreadable(before)
        if not records and not faults:
            return self
        if 2 * faults <= max(records, 0):
            return Streak()
        reason = max(UNREADABLE, key=lambda each: now.skipped.get(each, 0) - before.skipped.get(each, 0))
        return Streak(self.faults + faults, reason)

    def outcome(self, lifetime: Tally) -> Outcome:
        earlier = max(lifetime.rows + lifetime.extra - self.faults, 1)
        usual_share = max(unreadable(lifetime) - self.faults, 0) / earlier
        if self.faults < _FEWEST_FAULTS + int(_MORE_IF_ALL_WERE_FAULTY * usual_share):
            return Outcome("read through")
        cause = f"the newest records are unreadable ({self.reason}); has the export changed?"
        return Outcome("broken", cause, lifetime.examples.get(self.reason))
