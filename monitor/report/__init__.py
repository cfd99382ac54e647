"""Pages, tables and files for people and other tools. `terminal` stands apart, as Rich is slow to load."""

from monitor.report._alert_log import alert_log
from monitor.report._analysis import analyze
from monitor.report._backtest import backtest, backtest_document
from monitor.report._closeup import closeup
from monitor.report._digest import digest_document, digest_markdown, digest_text
from monitor.report._document import snapshot_document, to_document
from monitor.report._exports import write_history_csv, write_openmetrics
from monitor.report._gauges import Families, Gauge, Sample, declared_gauges
from monitor.report._graph_files import spreadsheet_text, write_csv, write_graph, write_graphml
from monitor.report._headline import Headline, Worry, headline_document, stored_headline, worries
from monitor.report._histories import Histories, network_names
from monitor.report._page import ASSETS, read_asset, served_page, standalone_page
from monitor.report._people import people_document, stored_people
from monitor.report._periods import Period
from monitor.report._report import InputSummary, Report, stored_input, stored_report
from monitor.report._samples import snapshot_samples, stage_samples

__all__ = [
    "ASSETS",
    "Families",
    "Gauge",
    "Headline",
    "Histories",
    "InputSummary",
    "Period",
    "Report",
    "Sample",
    "Worry",
    "alert_log",
    "analyze",
    "backtest",
    "backtest_document",
    "closeup",
    "declared_gauges",
    "digest_document",
    "digest_markdown",
    "digest_text",
    "headline_document",
    "network_names",
    "people_document",
    "read_asset",
    "served_page",
    "snapshot_document",
    "snapshot_samples",
    "spreadsheet_text",
    "stage_samples",
    "standalone_page",
    "stored_headline",
    "stored_input",
    "stored_people",
    "stored_report",
    "to_document",
    "worries",
    "write_csv",
    "write_graph",
    "write_graphml",
    "write_history_csv",
    "write_openmetrics",
]
