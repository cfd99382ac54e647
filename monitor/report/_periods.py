"""The weeks and months that digests cover. They begin at midnight UTC, on a Monday or on the first."""

from typing import Literal, NamedTuple, Self, TypeAlias

from monitor._times import DAY, from_datetime, to_datetime

Frequency: TypeAlias = Literal["weekly", "monthly"]

_SCHEDULES: dict[Frequency, dict[str, str | int]] = {"weekly": {"day_of_week": "mon"}, "monthly": {"day": 1}}
_LONGEST = 31 * DAY


class Period(NamedTuple):
    """From `start` up to, and without, `end`."""

    frequency: Frequency
    start: int
    end: int

    @classmethod
    def last(cls, frequency: Frequency, now: int) -> Self:
        """The latest that is over.

        >>> from monitor._times import format_time, parse_time
        >>> period = Period.last("monthly", parse_time("2024-03-15"))
        >>> format_time(period.start), format_time(period.end)
        ('2024-02-01T00:00:00Z', '2024-03-01T00:00:00Z')
        """
        from apscheduler.triggers.cron import CronTrigger  # slow to load

        trigger, borders = CronTrigger(timezone="UTC", **_SCHEDULES[frequency]), [now - 2 * _LONGEST]
        while (due := from_datetime(trigger.get_next_fire_time(None, to_datetime(borders[-1] + 1)))) <= now:
            borders.append(due)
        return cls(frequency, *borders[-2:])

    @property
    def unit(self) -> str:
        return self.frequency.removesuffix("ly")

    def previous(self) -> Self:
        return self.last(self.frequency, self.start)
