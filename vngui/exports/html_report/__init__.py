"""One self-contained web page holding a run's inputs, settings, verdict, figures and lists."""

from vngui.exports.html_report.writer import write_html_report

__all__ = ["write_html_report"]
