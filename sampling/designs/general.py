"""Running a design of `stages` on a frame."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from fieldops.errors import InvalidInput, counted, listing
from fieldops.layouts.cases import CASE_COLUMNS, spell_variables
from fieldops.rules.nesting import NESTING_VARIABLES
from fieldops.tables.filters import matches, refuse_absent_value
from fieldops.tables.names import VARIABLE_PREFIX, name_key
from sampling.designs.design import Design
from sampling.designs.drawn import Drawn
from sampling.designs.findings import Findings
from sampling.designs.labels import check_ids, check_labels
from sampling.designs.listing import Listing, Source, read_listing
from sampling.designs.stages.plan import (
    StagePlan,
    plan_stages,
    rows_within,
    select_units,
    warn_of_lone_selections,
)


def draw_general(design: Design, source: Source, seed: int | None) -> Drawn:
    findings = Findings()
    whole = _read_frame(design, source, findings)
    frame = _covered(design, whole)
    plans = plan_stages(frame, design.stages)
    counts = {"listed": len(whole.rows), "frame": len(frame.rows)}
    tables = {"strata": _strata_table(plans[0]), "stages": _stages_table(plans)}
    if bounds := [{"stage": number} | row for number, plan in enumerate(plans, 1) for row in plan.bounds]:
        tables["bounds"] = pd.DataFrame(bounds)
    warn_of_lone_selections(plans[0], findings)
    # Laid out for the whole frame, so that no error depends on the seed.
    facts = _facts(frame, plans)
    layout = pd.concat([facts, _carried(frame, facts)], axis=1)
    if seed is None:
        return Drawn(counts, tables, findings.warnings)
    rows = rows_within(plans[-1], select_units(plans, seed)[-1])
    tables["sample"] = layout.iloc[rows].reset_index(drop=True)
    return Drawn(counts | {"selected": len(rows)}, tables, findings.warnings, list(facts))


def _read_frame(design: Design, source: Source, findings: Findings) -> Listing:
    frame = read_listing(source, findings, ["case_id"], ["team"], design.columns, design.file)
    check_ids(frame.column("case_id"), findings)
    check_labels(frame.text("team"), "The team", findings)
    for stage in design.stages if findings.faulty else ():  # so that one attempt tells of the sizes too
        if stage.size and not stage.min_size:
            sizes = frame.numbers(stage.size)
            findings.fault(frame.rows.index[frame.column(stage.size) == ""], f"{stage.size!r} is missing.")
            findings.fault(frame.rows.index[(sizes == 0) & (not stage.unit)], f"{stage.size!r} is 0.")
    findings.raise_any()
    rows = frame.rows.iloc[np.argsort(frame.column("case_id").to_numpy(dtype=object))]
    frame = replace(frame, rows=rows)
    for name, derived in design.variables.items():
        if name_key(name) in map(name_key, frame.rows.columns):
            raise InvalidInput(
                "invalid_design", f"The frame already has a column {name!r}.", "Choose a new name."
            )
        try:
            values = derived.values(frame.column, findings.warn, frame.decimal)
        except InvalidInput as error:
            raise error.at(f"The variable {name!r}") from None
        frame = replace(frame, rows=frame.rows.assign(**{name: values}))
    return frame


def _covered(design: Design, frame: Listing) -> Listing:
    if not design.where:
        return frame
    kept = matches(design.where, frame.column, refuse_absent_value, frame.decimal)
    if not kept.any():
        raise InvalidInput("empty_frame", "No row of the frame passes `where`.")
    frame.findings.note(frame.rows.index[~kept], "`where` leaves these out of the frame.")
    return replace(frame, rows=frame.rows[kept])


def _strata_table(plan: StagePlan) -> pd.DataFrame:
    cells = plan.cells
    return pd.DataFrame(
        {
            "stratum": [cells.stratum_names[code] for code in cells.strata],
            "units": np.bincount(cells.of_unit),
            "size": cells.sums(plan.sizes),
            "n": cells.sums(plan.probabilities).round().astype(int),
            "certainties": cells.sums(plan.probabilities == 1).astype(int),
        }
    )


def _stages_table(plans: Sequence[StagePlan]) -> pd.DataFrame:
    rows, so_far = [], np.ones(len(plans[0].units.of_row))
    for number, plan in enumerate(plans, start=1):
        so_far = so_far * plan.row_probabilities
        overall = so_far[plan.units.first_rows]
        rows.append(
            {
                "stage": number,
                "units": len(overall),
                "expected_units": overall.sum().round(6),
                "expected_rows": so_far.sum().round(6),
                "least_weight": 1 / overall.max(),
                "greatest_weight": 1 / overall.min(),
            }
        )
    return pd.DataFrame(rows)


def _facts(frame: Listing, plans: Sequence[StagePlan]) -> pd.DataFrame:
    probability = np.prod([plan.row_probabilities for plan in plans], axis=0)
    facts = {
        "case_id": frame.column("case_id").to_numpy(),
        "probability": probability,
        "base_weight": 1 / probability,
    }
    labels = {"stratum": plans[0].row_strata} if plans[0].stage.strata else {}
    for name, plan in zip(("psu", "ssu"), plans, strict=False):
        labels |= {name: plan.units.labels[plan.units.of_row]} if plan.stage.unit else {}
    for name, texts in labels.items():
        check_labels(pd.Series(texts, frame.rows.index, dtype=str), f"The {name}'s name", frame.findings)
    frame.findings.raise_any()
    stages = {f"stage_{n}_probability": plan.row_probabilities for n, plan in enumerate(plans, start=1)}
    return pd.DataFrame(facts | labels | stages)


def _carried(frame: Listing, facts: pd.DataFrame) -> pd.DataFrame:
    """The frame's own columns. Any that would pass for a design field or an outcome is renamed."""
    table = frame.rows.reset_index(drop=True)
    ours = {name_key(name): name for name in (*CASE_COLUMNS, *NESTING_VARIABLES, *facts) if name != "team"}
    repeated = [
        header
        for header in table
        if (name := ours.get(name_key(header))) in facts and table[header].tolist() == facts[name].tolist()
    ]
    table = table.drop(columns=repeated).rename(columns={frame.headers.get("team"): "team"})
    renamed = {
        header: f"frame_{header.removeprefix(VARIABLE_PREFIX)}"
        for header in table
        if name_key(header.removeprefix(VARIABLE_PREFIX)) in ours
    }
    if renamed:
        frame.findings.warn(
            f"The frame has {counted(len(renamed), 'column')} with a name that means something else in a "
            f"sample. The sample has {listing(renamed.values())} instead."
        )
    table = table.rename(columns=renamed)
    spell_variables(table.columns, [])  # which refuses a name that is too long, or given twice
    return table
