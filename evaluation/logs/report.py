"""What an analysis's report says."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import pandas as pd

from ..._base.formatting import counted, format_number, format_to_margin, listed
from ..._base.tables import Table
from ..reports.page import Fact, Page, Picture, Section
from ..storage.results import Results
from ..study.report import MOST_ACTIONS_LISTED, RARELY, equilibrium_table

if TYPE_CHECKING:
    from matplotlib.figure import Figure

SIDES = ("row", "column")


def analysis_page(analysis: Results[Any]) -> Page:
    summary, config = analysis.summary(), analysis.config
    sections = [
        Section("The game and its play", list(_lead(analysis, summary))),
    ]
    if config["context"]:
        sections.append(Section("Play by context", [_play_by_context(analysis.table("by_context"))]))
    title = f"{config['log']}: {config['row']} (row) against {config['column']} (column)"
    opening, warnings = [], summary["warnings"]
    if summary.get("drift"):
        opening, warnings = [warnings[0], _periods(analysis)], warnings[1:]
    return Page(title, _subtitle(summary, config), list(_facts(summary)), warnings, sections, opening)


def _periods(analysis: Results[Any]) -> Table:
    table, rows = analysis.table("periods"), []
    for period in analysis.summary()["drift"]["periods"]:
        value, own = _value_fact("", period["value"]), table[table["first_row"] == period["first_row"]]
        mixes = (mix(own[own["player"] == side].set_index("action")["probability"]) for side in SIDES)
        span = f"{period['first_row']:,} to {period['last_row']:,}"
        rows.append((span, f"{value.value} ({value.note.removeprefix('95% interval ')})", *mixes))
    header = "rows", "value (95% interval)", *(analysis.config[side] for side in SIDES)
    return Table(header, rows, "The value and the equilibrium in each quarter of the log.")


def mix(strategy: Any) -> str:
    """Such as "left 60%, right 40%", from probabilities by name."""
    used = sorted(
        ((name, share) for name, share in strategy.items() if share >= RARELY / 2), key=lambda each: -each[1]
    )
    return listed([f"{name} {share:.0%}" for name, share in used], 4)


def _subtitle(summary: dict[str, Any], config: dict[str, Any]) -> str:
    contexts = [
        f"{each['name']} ({counted(len(each['levels']), 'level') if each['levels'] else 'numeric'})"
        for each in config["context"]
    ]
    return (
        f"{counted(summary['rows_used'], 'row')} used, {summary['rows_skipped']:,} skipped. "
        f"The {config['maximizer']} player wants {config['payoff']} high."
        + f" Context: {', '.join(contexts)}."
        * bool(contexts)
    )


def _facts(summary: dict[str, Any]) -> Iterator[Fact]:
    yield _value_fact("Value", summary["value"])
    if summary["dr_value"]:
        yield _value_fact("DR value", summary["dr_value"])
    yield Fact("Mean payoff", format_number(summary["mean_payoff"]), "as played")
    for side in SIDES:
        loss, low = (summary["exploitability"][side][key] for key in ("estimate", "low"))
        note = f"at least {format_number(low, 2)}, allowing for noise" if low else "none beyond chance"
        yield Fact(
            f"{side.title()}'s exploitability",
            f"about {format_number(loss, 2)}" if low else "not shown",
            note,
        )


def _value_fact(label: str, value: dict[str, Any]) -> Fact:
    margin = None if value["low"] is None else (value["high"] - value["low"]) / 2
    estimate, low, high = (format_to_margin(value[key], margin) for key in ("estimate", "low", "high"))
    note = "no interval" if margin is None else f"95% interval {low} to {high}"
    if value["estimate"] is None:
        estimate = " to ".join(format_to_margin(each, margin) for each in value["bounds"] or ()) or "unknown"
    return Fact(label, estimate, note + ", allowing for unknown pairs" * bool(value.get("bounds")))


def _lead(analysis: Results[Any], summary: dict[str, Any]) -> Iterator[str | Table | Picture]:
    contextual, overall = bool(analysis.config["context"]), analysis.table("strategies")
    supports = set(analysis.table("equilibrium")["support"])
    caption = "Shares of play, and the change that would reach the equilibrium"
    caption += ", averaged over the log's contexts." if contextual else "."
    if "undecided" in supports:
        caption += " The equilibrium is still uncertain, so take the changes as a rough guide."
    yield _shares(overall, caption)
    if analysis.table("equilibrium")["low"].notna().to_numpy().any():
        yield equilibrium_at(analysis.table("equilibrium"), " at the mean context" * contextual)
    yield Picture(lambda page: _draw(page, analysis), "Mean payoffs with their counts, and play.", (9.0, 4.2))
    yield from _payoffs(analysis)
    yield "Exploitability is what a side would lose per encounter, below the value, to a best reply." + (
        " With contexts, right averages can hide wrong play, and the figure counts only the replies that "
        "were found. The report splits play by context, and --at gives the equilibrium in one." * contextual
    )
    yield "Assumed: " + " ".join(summary["assumptions"])


def equilibrium_at(intervals: pd.DataFrame, where: str) -> Table:
    """Shows what `Analysis.equilibrium` returns."""
    table = equilibrium_table(intervals, where)
    if intervals["probability"].isna().to_numpy().all():
        return Table(table.header, [], f"The log says nothing of the payoffs{where}.")
    return table


def _shares(table: pd.DataFrame, caption: str) -> Table:
    used = table[["played", "equilibrium"]].max(axis=1) >= RARELY
    if len(table) > MOST_ACTIONS_LISTED and used.any() and not used.all():
        table, caption = table.loc[used], f"{caption} Actions under {RARELY:.0%} are left out."
    return Table.of(table.round(3), caption)


def _play_by_context(table: pd.DataFrame) -> Table:
    caption = "Play in each level or half of a context column, beside the mean equilibrium there."
    return _shares(table, caption)


def _payoffs(analysis: Results[Any]) -> Iterator[Table]:
    contextual, empty = bool(analysis.config["context"]), "A dash stands where the log can't tell."
    where = " at the mean context" * contextual
    yield Table.of(analysis.table("payoffs"), f"Each pair's mean payoff{where}, with 95% intervals. {empty}")
    if contextual:
        firsts = [
            f"{each['name']}={each['levels'][0]}" for each in analysis.config["context"] if each["levels"]
        ]
        caption = "Coefficients, with 95% intervals."
        if firsts:
            caption += f" A level's is its difference from the first level: {listed(firsts)}."
        yield Table.of(analysis.table("coefficients"), caption)


def _draw(page: "Figure", analysis: Results[Any]) -> None:
    from ..plots.analysis import payoffs
    from ..plots.study import strategies

    left, right = page.subplots(1, 2, width_ratios=(5, 4))
    payoffs(analysis, left)
    strategies(analysis, ax=right)
