"""The tables and figures of a sweep."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import pandas as pd

from . import plotting, scenario_summary, sweep_figures
from .best_policy import add_best_sizes
from .cycle_figures import statistic_unit
from .draws_report import Draws, add_bands_over_key, add_draws, add_path_bands
from .errors import InputError, NotApplicable
from .options import Options
from .plotting import Plot
from .policy_title import policy_title
from .report import Report
from .result import Result
from .result_report import GAINS, add_scenarios, select, welfare_and_revenue, welfare_table
from .selection import choose, choose_countries, focus_countries, nearest, subjects
from .shocks import LONGEST_LIST, shortest_lists
from .sweep import Sweep
from .sweep_view import SweepView, choose_axes, in_shown_units, restrict, show_value
from .tables import COUNTRY_COLUMNS, Column, Table, decimals_for
from .vocabulary import Vocabulary
from .wording import joined, key_words, two_digits
from .written_shocks import written_groups

_MEASURES = {**{key: (heading, "%") for key, heading in GAINS.items()}, "half_life": ("Half-life", "years")}
_QUANTILES = {"lowest": (0, "Lowest"), "p05": (0.05, "5th percentile"), "median": (0.5, "Median"),
              "p95": (0.95, "95th percentile"), "highest": (1, "Highest")}
_DEFAULT_STATISTICS = 4
_MOST_NOTES = 6


def _spread(values: pd.DataFrame, unit: str, decimals: int) -> tuple[list[Column], pd.DataFrame]:
    data = pd.DataFrame({key: values.quantile(share) for key, (share, _) in _QUANTILES.items()})
    columns = [Column(key, heading, unit, decimals) for key, (_, heading) in _QUANTILES.items()]
    return [Column("cases", "Cases", decimals=0), *columns], data.assign(cases=values.count())


def _a_case(sweep: Sweep) -> Result | None:
    """The first that converged, if the sweep has stored its paths."""
    try:
        return sweep.result(sweep.table["case"].iloc[0])
    except NotApplicable:
        return None


def _has_one_model(sweep: Sweep) -> bool:
    """Whether one sentence on the model holds for every case."""
    switches = ("economy.", "solver.horizon", "model.preset", "model.frictions", "model.closure", "model.investment")
    return not any(key.startswith(switches) for key in sweep.keys)


def _policy_title(words: Vocabulary, swept: list[str]) -> str:
    """Empty where the cases differ in whom the shocks hit."""
    targets = (".importers", ".exporters", ".between", ".countries", ".sectors")
    return "" if any(key.endswith(targets) or key.startswith("groups.") for key in swept) else policy_title(words)


def _group_names(sweep: Sweep) -> list[str]:
    """Those that a user may ask for, and be told what the sweep lacks for them."""
    return [*sweep.groups] or ["EU", "WORLD", *written_groups(sweep.scenario)]


def _group_gains(sweep: Sweep, groups: list[str], measure: str) -> pd.DataFrame:
    """Cases by groups."""
    if groups and measure not in GAINS:
        raise NotApplicable("a group has no half-life")
    return pd.DataFrame({group: sweep.gains(group, measure) for group in groups}, index=sweep.cases.index)


def _ranges(view: SweepView, heading: str, unit: str) -> list[str]:
    sentences = []
    for name, (title, _) in view.series.items():
        if not (values := view.values[name].dropna()).empty:
            low, high = (two_digits(value, 6) + (unit if unit == "%" else f" {unit}")
                         for value in (values.min(), values.max()))
            sentences.append(f"{title}: the {heading.lower()} " + (f"is {low} in every case." if low == high else
                                                                   f"runs from {low} to {high} across the cases."))
    return sentences


def _add_spread(report: Report, sweep: Sweep, view: SweepView, options: Options, names: pd.Series | None,
                heading: str, unit: str, places: Sequence[str] = ()) -> SweepView:
    """Adds the main table, and with draws their figures and the paths of `places`. Returns the view for the others."""
    if sweep.distributions:
        labels = pd.Series({name: name if names is None else plotting.country_label(names, name)
                            for name in view.values})
        draws = Draws(view, list(sweep.distributions), labels)
        add_draws(report, draws, sweep, names, heading, unit)
        if names is not None:
            add_path_bands(report, draws, sweep, names[list(places)], options.years)
        if not draws.listed:
            return view if options.x or options.y else draws.by_main_key()
        for option, key in (("--x", options.x), ("--y", options.y)):
            if key is not None and key not in draws.listed:
                raise InputError(f"{option}: the bands are drawn against a key that has several values and is not "
                                 f"drawn; use {' or '.join(draws.listed)}, or fix those with --where")
        medians = draws.medians(options.x, options.y)
        add_bands_over_key(report, draws, medians)
        return medians
    columns, data = _spread(view.values, unit, 3 if names is None else decimals_for(view.values))
    if names is None:
        name, columns = "statistics_table", [Column("statistic", "Statistic"), *columns]
    else:
        name, columns, data = "welfare_table", [*COUNTRY_COLUMNS, *columns], names.to_frame().join(data)
        report.add_answer(_ranges(view, heading, unit))
    report.tables.append(Table(name, f"{heading} across the cases", columns, data.reset_index(), list(report.warnings)))
    return view


def _welfare(sweep: Sweep, keys: pd.DataFrame, options: Options, report: Report) -> SweepView:
    measure = options.measure or "dynamic_gain"
    if measure not in _MEASURES:
        raise InputError(f"--measure: '{measure}' is no column of the welfare table; {nearest(measure, [*_MEASURES])}")
    heading, unit = _MEASURES[measure]
    values = sweep.values(measure).loc[keys.index]
    names = sweep.table.drop_duplicates("iso").set_index("iso")["name"]
    solved = values[sweep.cases.loc[keys.index, "status"] == "converged"]
    if missing := int(solved.isna().to_numpy().sum()):
        report.warnings.append(f"Of {solved.size} values, {missing} are left out, because capital hardly moves, turns "
                               "back or has not settled by solver.horizon. Medians and percentiles are those of the "
                               "rest.")
    case = _a_case(sweep)
    groups = case.groups if case else {}
    words = Vocabulary(sweep.scenario, names, groups, case.sectors.names if case and case.sectors else None, sweep.keys)
    if title := _policy_title(words, sweep.keys):
        report.title = f"{title}: {'error bands' if sweep.distributions else 'a' + report.title.removeprefix('A')}"
    report.remarks += scenario_summary.fitted_tariffs(sweep.scenario)
    report.remarks += [scenario_summary.MEANING] * (measure == "dynamic_gain") + [scenario_summary.NO_INFLATION]
    report.remarks += [scenario_summary.model_sentence(case)] if case and _has_one_model(sweep) else []

    spelling = {iso.upper(): iso for iso in names.index}
    lists = shortest_lists([[spelling.get(code, code) for code in side] for shock in words.shocks
                            for side in (shock.importers, shock.exporters, shock.countries)], groups)
    asked = choose_countries(names, options.countries, list(dict.fromkeys([*groups, *_group_names(sweep)])))
    wanted = [place for place in asked or sorted(lists) if place not in names.index
              and (asked or (place in groups and lists[place] <= LONGEST_LIST))]
    try:
        of_groups = _group_gains(sweep, wanted, measure)
    except NotApplicable as reason:
        if asked:
            raise InputError(f"--countries: there is no result for {joined(wanted)}: {reason}") from reason
        of_groups = pd.DataFrame()
    values = values.join(of_groups).rename_axis(columns="iso")
    names = pd.concat([names, pd.Series({group: case.name_of(group) if case else group for group in of_groups},
                                        dtype=object)]).rename("name").rename_axis("iso")
    shown = asked or focus_countries(values.abs().median().to_frame(), lists)
    report.remarks += scenario_summary.partial_union(case, shown) if case else []
    series = {iso: (plotting.country_label(names, iso), f"{heading} ({unit})") for iso in shown}
    view = SweepView(in_shown_units(keys), values, series, True, *choose_axes(keys, options.x, options.y),
                     is_gain=measure in GAINS, groups=tuple(of_groups))
    view = _add_spread(report, sweep, view, options, names, heading, unit, asked or subjects(shown, lists) or shown[:2])
    add_best_sizes(report, view, names)
    return view


def _statistics(sweep: Sweep, keys: pd.DataFrame, options: Options, report: Report) -> SweepView:
    values = sweep.values("value").loc[keys.index]
    moving = list(values.columns[values.max() - values.min() > 1e-9]) or list(values)
    chosen = choose("--series", list(values), options.series) or moving[:_DEFAULT_STATISTICS]
    series = {name: (name, statistic_unit(name)) for name in chosen}
    view = SweepView(in_shown_units(keys), values, series, False, *choose_axes(keys, options.x, options.y))
    return _add_spread(report, sweep, view, options, None, "Statistics", "")


def _notes(sweep: Sweep, keys: pd.DataFrame) -> list[str]:
    counts = Counter(note for case in keys.index for note in sweep.notes_of(case))
    lines = [f"Note on {count} case{'' if count == 1 else 's'}: {note}"
             for note, count in counts.most_common(_MOST_NOTES)]
    return lines + (["The other notes are in cases.csv."] if len(counts) > _MOST_NOTES else [])


def _add_notes(report: Report, notes: list[str]) -> None:
    """The program notes a model without frictions, which the report's sentence on the model may have said already."""
    is_said = any("long-run answers" in remark for remark in report.remarks)
    report.remarks += [note for note in notes if not (is_said and "long-run answers" in note)]


def _cases_table(sweep: Sweep, keys: pd.DataFrame) -> Table:
    columns = [Column("case", "Case", decimals=0), *(Column(key, key) for key in keys), Column("status", "Status"),
               Column("remark", "Reason or warnings")]
    cases = sweep.cases.loc[keys.index]
    data = cases.assign(**{key: keys[key].map(show_value) for key in keys}, remark=cases["reason"] + cases["warnings"])
    return Table("cases", "Cases that did not converge or gave a warning", columns,
                 data[data["remark"] != ""].reset_index(), in_files=False)


def _case_report(sweep: Sweep, case: int, options: Options) -> Report:
    options.allow_only("one case of a sweep", "case", "countries", "years", "data", "paper")
    if sweep.kind != "welfare":
        raise InputError("--case needs a sweep of the growth model; run dyntrade cycles with that case's keys instead")
    welfare = sweep.rows_of(case)
    values = ", ".join(f"{key} = {show_value(sweep.cases.loc[case, key])}" for key in sweep.keys)
    warnings = sweep.warnings_of(case)
    report = Report(f"Case {case} of a sweep", [values], warnings,
                    scenarios={"The sweep": sweep.scenario})
    notes = [*sweep.notes_of(case), *(f"Warning: {warning}" for warning in warnings)]
    try:
        result = sweep.result(case)
        selection = select([result], options, f"case {case}")
        welfare = welfare_and_revenue(result, selection.asked_countries)
        # An earlier release kept only the sweep's scenario, whose sizes need not be this case's.
        if result.scenario != sweep.scenario and (title := policy_title(scenario_summary.vocabulary(result))):
            report.title = f"{title}: case {case} of a sweep"
        add_scenarios(report, selection, options)
    except NotApplicable as reason:
        report.warnings.append(f"Every figure is skipped: {reason}.")
    _add_notes(report, sweep.notes_of(case))
    report.tables.insert(0, welfare_table(welfare, f"Welfare gains at {values}", notes=notes))
    return report


def _ahead_of_tables(make: Callable[[SweepView], Plot], view: SweepView) -> Plot:
    return replace(make(view), heading="Across the cases")


def sweep_report(sweep: Sweep, options: Options) -> Report:
    if options.case is not None:
        return _case_report(sweep, options.case, options)
    by_country = sweep.kind == "welfare"
    options.allow_only("a whole sweep of this model", "x", "y", "where",
                       *(("countries", "measure") if by_country else ("series",)),
                       *["years"] * (by_country and bool(sweep.distributions)))
    keys = restrict(sweep.cases[sweep.keys], options.where)
    cases = sweep.cases.loc[keys.index]
    converged = int((cases["status"] == "converged").sum())
    if converged == 0 or not sweep.keys:
        raise InputError(f"{sweep.source}: " + ("no case has converged; cases.csv gives the reasons" if sweep.keys
                                                else "the sweep varies no key; use --case 0"))
    report = Report("A sweep over " + joined([f"the {key_words(key, by_country)}" for key in sweep.keys]),
                    scenarios={"The sweep": sweep.scenario}, summary_heading="The sweep")
    report.summary.append(f"{converged} of {len(cases)} cases converged"
                          + (f" where {' and '.join(options.where)}." if options.where else "."))
    counts = {"have not been run": sweep.case_count - len(sweep.cases),
              "failed or were invalid, and are left out": len(cases) - converged,
              "gave a warning, and are included": int((cases["warnings"] != "").sum())}
    report.warnings = [f"Cases that {what}: {count}." for what, count in counts.items() if count]
    report.warnings += [sweep.sample_warning] if sweep.sample_warning else []

    view = (_welfare if by_country else _statistics)(sweep, keys, options, report)
    notes = _notes(sweep, keys)
    _add_notes(report, notes)
    report.tables[0].notes.extend(notes)
    remarks = _cases_table(sweep, keys)
    report.tables += [] if remarks.data.empty else [remarks]
    figures = {"The heat map": sweep_figures.heat_map, "The figure of curves": sweep_figures.curves,
               "The spread across countries": sweep_figures.bands_across_countries if by_country else None,
               "The spread across cases": sweep_figures.bands_across_cases}
    if sweep.distributions:
        # Draws have their own bands, and a heat map of them would show only two keys of many.
        listed = not set(view.keys) & set(sweep.distributions)
        figures = {"The heat map": sweep_figures.heat_map if listed and view.y else None,
                   "The figure of curves": None if listed else sweep_figures.curves}
    report.figures += [(name, partial(_ahead_of_tables, make, view)) for name, make in figures.items() if make]
    return report
