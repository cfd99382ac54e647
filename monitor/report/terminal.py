"""Reports in the terminal. Every piece of users' text goes through `Text`, so none is read as markup."""

from monitor.report._terminal._backtest import print_backtest
from monitor.report._terminal._overview import print_overview
from monitor.report._terminal._story import print_report

__all__ = ["print_backtest", "print_overview", "print_report"]
