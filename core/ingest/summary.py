"""The report in words, for the command line and the Data page."""

import math

from core.system import Report
from core.words import count, listing


def headline(report: Report) -> str:
    """One sentence on the rows read, used and set aside."""
    first, last = ((time or "")[:10] for time in (report.first_start, report.last_start))
    period = f"on {first}" if first == last else f"from {first} to {last}"
    return (
        f"Read {count(report.rows, 'row')} in {count(len(report.files), 'file')}, {period}: "
        f"{report.used:,} used, {report.rows - report.used:,} set aside."
    )


def matched_sentence(report: Report) -> str:
    """Empty where there was no station list to match."""
    if report.matched_share is None:
        return ""
    share = math.floor(1000 * report.matched_share) / 10  # never rounded up to all
    return f"{share:g}% of the complete trips run between two listed stations."


def report_text(report: Report) -> str:
    lines = [*filter(None, [headline(report), matched_sentence(report)])]
    sections = {
        "Set aside": [f"{t.rows:>9,}  {t.reason} ({'; '.join(t.examples)})" for t in report.set_aside],
        "Used in part": [f"{t.rows:>9,}  {t.reason} ({'; '.join(t.examples)})" for t in report.partly_used],
        "Busiest stations that are not listed": [
            f"{item.trips:>9,}  {item.station}  {item.name}".rstrip() for item in report.unmatched
        ],
        "Days without trips": [f"  {listing(report.missing_days, 50)}"] * bool(report.missing_days),
    }
    for file in report.files:
        details = {**file.columns, "matched by": file.matched_by, "dates": file.date_order}
        title = f"{file.name}: {file.used:,} of {count(file.rows, 'row')} used"
        while title in sections:
            title += " "  # the same file, given twice
        sections[title] = [f"  {key:<14} {value}" for key, value in details.items() if value]
    for title, body in sections.items():
        lines += ["", title.rstrip(), *body] if body else []
    return "\n".join(lines)
