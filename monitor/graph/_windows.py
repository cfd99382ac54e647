"""Where windows begin and end."""

from dataclasses import dataclass
from typing import Self

from monitor._errors import InputError
from monitor._times import DAY, SECOND, format_duration

_QUARTERS = 4
_LONGEST_STEP = 28 * DAY


@dataclass(frozen=True)
class Windows:
    """The windows `(end - length, end]` whose ends are multiples of `step` from the Unix epoch."""

    length: int
    step: int

    def __post_init__(self) -> None:
        if not 0 < self.step <= self.length:
            raise InputError(
                f"the step ({format_duration(self.step)}) is longer than the window "
                f"({format_duration(self.length)}), so some interactions would fall in no window"
            )

    @classmethod
    def of(cls, length: int, step: int | None = None) -> Self:
        """Left out, the step is a quarter of the window and at most 28 days.

        It is cut to whole days, or to whole seconds if it is under a day.
        """
        quarter = min(length // _QUARTERS, _LONGEST_STEP)
        unit = DAY if quarter >= DAY else SECOND
        return cls(length, step or max(quarter // unit, 1) * unit)

    def ends(self, first: int, closed_before: int) -> range:
        """From the first end at or after `first` to the last one before `closed_before`."""
        return range(-(-first // self.step) * self.step, closed_before, self.step)
