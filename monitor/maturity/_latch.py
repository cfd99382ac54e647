"""A yes or no that changes only when the other answer has lasted."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Latch:
    """`turning` is for how long the snapshots have said otherwise, without a break."""

    on: bool = False
    turning: int = 0

    def __bool__(self) -> bool:
        return self.on

    def after(self, wanted: bool, step: int, *, to_set: int, to_clear: int) -> "Latch":
        """After a snapshot that says `wanted`, `step` later than the last.

        >>> Latch().after(True, 7, to_set=14, to_clear=0).after(True, 7, to_set=14, to_clear=0)
        Latch(on=True, turning=0)
        """
        if wanted == self.on:
            return Latch(self.on)
        turning = self.turning + step
        return Latch(wanted) if turning >= (to_set if wanted else to_clear) else Latch(self.on, turning)


OFF = Latch()
