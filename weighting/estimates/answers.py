"""The table of estimates and differences that some questions ask for."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import combinations, product
from typing import Any

import numpy as np
from scipy import sparse

from fieldops.errors import InvalidInput, counted, suggest
from fieldops.tables.levels import LevelIndex, with_blanks
from fieldops.variance.design import Mask, Warn
from fieldops.variance.intervals import intervals
from fieldops.variance.units import Units
from weighting.estimates.questions import Column, Question, Questions
from weighting.estimates.rows import MOST_ROWS, Rows, rows_of
from weighting.methods.estimation import Errors, Replicated, Replicates, Taylor, p_values
from weighting.methods.terms import Floats

FEW_DEGREES_OF_FREEDOM = 8
COLUMNS = (
    *("statistic", "variable", "level", "weights", "domain", "minus_weights", "minus_domain"),
    *("estimate", "se", "ci_low", "ci_high", "n", "df", "design_effect", "p_value", "note"),
)


@dataclass(frozen=True)
class Data:
    column: Column
    weights: Mapping[str, Floats]  # by set, with 0 for the cases that have none
    sampled: Mask  # the cases that count in the design, whether or not they responded
    replicates: Replicates | None = None
    decimal: str | None = None
    units: Units | None = None  # in place of those that the questions' design would find


def estimate(questions: Questions, data: Data) -> dict[str, Any]:
    warnings: list[str] = []
    weighted = np.any([weights != 0 for weights in data.weights.values()], axis=0)
    domain, domains = questions.domains(data.column, data.decimal, weighted, warnings.append)
    asked = questions.asked(data.column, data.decimal, domain, len(domains), warnings.append)
    places = [{"weights": name, "domain": label} for name, label in product(data.weights, domains)]
    pairs = _pairs(questions, list(data.weights), domains, MOST_ROWS // len(asked))
    places += [places[a] | {f"minus_{key}": value for key, value in places[b].items()} for a, b in pairs]
    units = data.units or questions.units(
        lambda name: with_blanks(data.column(name)), data.sampled, warnings.append, decimal=data.decimal
    )
    errors = _errors(questions, data, units, asked, warnings.append)
    freedom = questions.df or errors.degrees_of_freedom
    rows = []
    for question in asked:
        table = _Table(question, data.weights, units, errors, freedom, questions.confidence)
        named = {"statistic": question.statistic, "variable": question.variable, "level": question.level}
        found = zip(places, [*table.estimates(), *table.differences(pairs)], strict=True)
        rows += [dict.fromkeys(COLUMNS) | named | place | {"df": freedom} | row for place, row in found]
    return {
        "variance": "taylor" if isinstance(errors, Taylor) else "replicates",
        "degrees_of_freedom": freedom,
        "confidence": questions.confidence,
        "estimates": rows,
        "warnings": list(dict.fromkeys(warnings)),
    }


def _errors(questions: Questions, data: Data, units: Units, asked: list[Question], warn: Warn) -> Errors:
    if data.replicates and questions.variance != "taylor":
        if given := [name for name in questions.design_options() if getattr(questions, name)]:
            warn(f"`{given[0]}` is for `variance: taylor`. These errors come from the replicates.")
        return Replicated(data.replicates, data.weights, [question.measure for question in asked])
    if questions.variance == "replicates":
        raise InvalidInput(
            "no_replicates", "These weights have no replicates.", "Add `replicates` to their recipe."
        )
    if questions.compare == "sets":
        warn("Taylor errors take the weights as fixed. If one set was calibrated to another, use replicates.")
    return Taylor(units, data.weights)


def _pairs(
    questions: Questions, sets: list[str], domains: list[str | None], most: int
) -> list[tuple[int, int]]:
    """Positions, in the list of each set's domains, of the estimates to take one from the other."""
    labels = sets if questions.compare == "sets" else [str(domain) for domain in domains]
    count, others = len(labels), len(sets) * len(domains) // len(labels)
    differences = (
        0 if not questions.compare else count * (count - 1) // 2 if questions.reference is None else count - 1
    )
    if (count + differences) * others > most:
        message = (
            f"With {counted(len(domains), 'domain')}, the table would pass the limit of {MOST_ROWS:,} rows."
        )
        raise InvalidInput(
            "too_many_estimates", message, "Ask for fewer at once, or compare with one `reference`."
        )
    if not questions.compare:
        return []
    if count < 2:
        raise InvalidInput(
            "nothing_to_compare", f"It takes two {questions.compare} to compare, and there is one."
        )
    pairs = list(combinations(range(count), 2)) if questions.reference is None else []
    if questions.reference is not None:
        if (base := LevelIndex(labels).find(questions.reference)) is None:
            message = f"The reference {questions.reference!r} is none of the {questions.compare}."
            raise InvalidInput("unknown_level", message, suggest(questions.reference, labels))
        pairs = [(each, base) for each in range(count) if each != base]
    width = len(domains)
    if questions.compare == "sets":
        return [(a * width + domain, b * width + domain) for a, b in pairs for domain in range(width)]
    return [(at * width + a, at * width + b) for at in range(len(sets)) for a, b in pairs]


class _Table:
    """One question, in each domain of each set."""

    def __init__(
        self,
        question: Question,
        weights: Mapping[str, Floats],
        units: Units,
        errors: Errors,
        freedom: int,
        confidence: float,
    ) -> None:
        measure = question.measure
        self._question, self._errors, self._freedom, self._confidence = question, errors, freedom, confidence
        self._values = np.concatenate([measure.estimates(each) for each in weights.values()])
        self._counts = np.concatenate([measure.counts(each) for each in weights.values()])
        self._simple = np.concatenate([measure.simple_variances(each) for each in weights.values()])
        self._deviations = sparse.hstack([errors.deviations(measure, name) for name in weights], format="csr")
        judged = [each for name in weights for each in self._judge(name, weights[name], units)]
        self._has_error = np.array([has_error for has_error, _ in judged])
        self._notes = [note for _, note in judged]

    def estimates(self) -> Rows:
        values, is_share = self._values, self._question.is_share
        se = np.where(self._has_error, np.sqrt(self._errors.variances(self._deviations)), np.nan)
        low, high = intervals(values, se, self._freedom, self._confidence, is_share)
        notes = list(self._notes)
        for cell in np.flatnonzero(is_share & self._has_error & np.isin(values, (0, 1))):
            reach = 1 - ((1 - self._confidence) / 2) ** (1 / self._counts[cell])
            low[cell], high[cell] = (1 - reach, 1) if values[cell] else (0, reach)
            notes[cell] = "All gave one answer, so the interval is Clopper and Pearson's for as many cases."
        varies = self._simple > 1e-24 * values**2
        effects = np.divide(se**2, self._simple, out=np.full(len(se), np.nan), where=varies)
        return rows_of(
            estimate=values,
            se=se,
            ci_low=low,
            ci_high=high,
            n=self._counts,
            design_effect=effects,
            note=notes,
        )

    def differences(self, pairs: list[tuple[int, int]]) -> Rows:
        if not pairs:
            return []
        first, second = np.array(pairs).T
        values = self._values[first] - self._values[second]
        variances = self._errors.variances(self._deviations[:, first] - self._deviations[:, second])
        se = np.where(self._has_error[first] & self._has_error[second], np.sqrt(variances), np.nan)
        low, high = intervals(values, se, self._freedom, self._confidence, False)
        tests = p_values(self._values[first], self._values[second], se, self._freedom)
        fixed = np.isnan(tests) & ~np.isnan(se)
        notes = [
            "The difference does not vary, so it has no test."
            if is_fixed
            else self._notes[a] or self._notes[b]
            for (a, b), is_fixed in zip(pairs, fixed, strict=True)
        ]
        return rows_of(estimate=values, se=se, ci_low=low, ci_high=high, p_value=tests, note=notes)

    def _judge(self, name: str, weights: Floats, units: Units) -> list[tuple[bool, str | None]]:
        """Whether each domain's error can be estimated, and what a reader should know of it."""
        measure, errors = self._question.measure, self._errors
        counts, values = measure.counts(weights), measure.estimates(weights)
        freedom = units.domain_freedom(measure.summing(weights != 0).T)

        def judge(domain: int) -> tuple[bool, str | None]:
            if not counts[domain]:
                return False, "No case with a weight has an answer."
            if np.isnan(values[domain]):
                return False, "The denominator is 0."
            if not freedom[domain] and measure.x is not None:
                return False, "The cases lie in one sampling unit, which says nothing of the error."
            if isinstance(errors, Replicated) and (empty := errors.undefined(measure, name, domain)):
                more = f" and {len(empty) - 5:,} more" if len(empty) > 5 else ""
                return (
                    False,
                    f"Undefined in replicate {', '.join(map(str, empty[:5]))}{more}, for want of cases.",
                )
            if freedom[domain] < min(FEW_DEGREES_OF_FREEDOM, errors.degrees_of_freedom):
                return True, "The cases lie in few sampling units, so the interval may be too short."
            return True, None

        return [judge(domain) for domain in range(measure.domains)]
