"""Prometheus gauges. Each is declared once, and has the label `network` before its own."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, TypeAlias

if TYPE_CHECKING:
    from prometheus_client.core import GaugeMetricFamily

_DECLARED: dict[str, "Gauge"] = {}


@dataclass(frozen=True, eq=False)
class Gauge:
    name: str
    help: str
    labels: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if _DECLARED.setdefault(self.name, self) is not self:
            raise ValueError(f"the metric {self.name} is declared twice")

    def family(self) -> "GaugeMetricFamily":
        from prometheus_client.core import GaugeMetricFamily

        return GaugeMetricFamily(self.name, self.help, labels=("network", *self.labels))


Sample: TypeAlias = tuple[Gauge, float | None, *tuple[str, ...]]
"""A gauge, its value, and the values of its labels. None is left out, as Prometheus expects."""


def declared_gauges() -> list[Gauge]:
    return list(_DECLARED.values())


class Families:
    """Gathers the samples of any number of networks by gauge."""

    def __init__(self) -> None:
        self._families: dict[Gauge, GaugeMetricFamily] = {}

    def add(self, network: str, samples: Iterable[Sample], timestamp: int | None = None) -> None:
        for gauge, value, *labels in samples:
            if value is not None:
                if gauge not in self._families:
                    self._families[gauge] = gauge.family()
                self._families[gauge].add_metric((network, *labels), float(value), timestamp)

    def collect(self) -> "list[GaugeMetricFamily]":
        return list(self._families.values())
