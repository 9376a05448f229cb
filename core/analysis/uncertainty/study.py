"""Every analysis of the paper, as far as the data allows."""

from dataclasses import dataclass

from core.analysis.comparison import losses_sentence, paper_table, stacked
from core.analysis.finding import Finding
from core.analysis.uncertainty.confidence import Confidence, confidence
from core.analysis.uncertainty.minimum_rules import minimum_rules
from core.analysis.uncertainty.practice import practice
from core.analysis.uncertainty.readings import empty_and_full
from core.analysis.uncertainty.realism import realism
from core.analysis.uncertainty.stability import Stability, stability
from core.analysis.uncertainty.value import Worth, cost_table, worth
from core.demand.history import History
from core.planning import Case
from core.progress import Progress, part, silent
from core.simulate.days import seen_sentence
from core.simulate.replay import replay


@dataclass(frozen=True, eq=False)
class Study:
    worth: Worth
    confidence: Confidence
    stability: Stability
    findings: dict[str, Finding]  # by the name of its CSV
    skipped: list[str]


def study(case: Case, days: History | None = None, progress: Progress = silent) -> Study:
    """`days` are the ones to replay; by default the history's own."""
    found = worth(case, part(progress, 0, 0.3))
    sure, stable = confidence(case, part(progress, 0.3, 0.45)), stability(case, part(progress, 0.45, 0.8))
    findings: dict[str, Finding] = {
        "value": found.costs,
        "cost_parts": Finding("", cost_table(found.value)),
        "confidence": sure,
        "skeletons": found.skeletons(case),
        "upgrade": found.upgrade_heuristic,
        "stability": stable,
    }
    if not case.has_trips:
        return Study(found, sure, stable, findings, ["Replays, minimum rules and practice need trip files."])
    days, skipped = days or case.history, []
    if case.scenario_table is None:
        findings["scenario_realism"] = realism(case)
    plans = (found.value.sp, found.value.ev)
    replays = {str(plan.model): replay(case, plan.stock, history=days) for plan in plans}
    findings["replay"] = Finding(
        f"{losses_sentence(replays)} {seen_sentence(case, days)}", paper_table(replays)
    )
    findings["replay_days"] = Finding("", stacked(replays, lambda run: run.days))
    findings["minimum_rules"] = minimum_rules(case, days, part(progress, 0.8, 0.9))
    if case.dataset.status is None:
        skipped.append("The comparison with today's practice needs a station-status history (--status).")
    else:
        actual = practice(case, days, part(progress, 0.9, 1))
        findings["practice"] = Finding(" ".join([actual.sentence, *actual.notes]), actual.averages)
        findings["practice_days"] = Finding("", actual.table)
        findings["empty_and_full"] = empty_and_full(case)
    return Study(found, sure, stable, findings, skipped)
