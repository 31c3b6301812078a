"""The parts that steps share: model terms, collapsing and bounds."""

from typing import Annotated, ClassVar, Literal

import numpy as np
from numpy.typing import NDArray
from pydantic import AfterValidator, Field, StringConstraints

from fieldops.errors import InvalidInput, counted, listing
from fieldops.specs import BY_SHAPE, MAPPING, VALUE, Spec
from fieldops.tables.filters import as_numbers
from fieldops.tables.levels import LevelIndex, Levels, code_levels, warn_of_missing_marks
from fieldops.tables.limits import MOST_CROSSED, MOST_TERMS
from weighting.methods.collapsing import Collapsed, Spread, collapse_cells
from weighting.methods.terms import Floats, Term
from weighting.recipes.sample import Mask, StepContext, Weights

# The cells that mark where a number is missing. Merging them would pass the gaps off as zeros.
_GAP_CELLS: list[tuple[str, ...]] = [("(given)",), ("",)]


class Unreported(StepContext):
    """That of a block of replicates. The full sample's own run has given each step's account."""


def is_reported(context: StepContext) -> bool:
    """Whether anyone will read the details and warnings. If not, a step can skip those that are dear."""
    return not isinstance(context, Unreported)


class Numeric(Spec):
    numeric: str = Field(description="A variable that enters as a number, not as levels.")


class FromVariable(Spec):
    variable: str = Field(description="A variable that holds this bound for each case.")


def _within_limit(term: str) -> str:
    if term.count("*") >= MOST_CROSSED:
        raise ValueError(f"A term crosses at most {MOST_CROSSED} variables.")
    return term


TermSpec = Annotated[
    Annotated[str, AfterValidator(_within_limit), VALUE] | Annotated[Numeric, MAPPING], BY_SHAPE
]
Bound = Annotated[Annotated[float, VALUE] | Annotated[FromVariable, MAPPING], BY_SHAPE]
VariableNames = Annotated[
    list[Annotated[str, StringConstraints(min_length=1)]], Field(max_length=MOST_CROSSED)
]


class Collapse(Spec):
    min_cases: int = Field(ge=1, description="The fewest cases that may carry a cell's weight.")
    order: dict[str, list[str]] = Field(default={}, description="Which levels of a variable are neighbours.")
    first: VariableNames = Field(
        default=[], description="The variables of a crossing to merge, in turn. By default the last is first."
    )


class Step(Spec):
    """A step treats all columns of weights alike. What it decides by counting, it decides on column 0."""

    TITLE: ClassVar[str]  # its heading in the report and on the pages
    PURPOSE: ClassVar[str]  # a sentence under that heading

    def apply(self, weights: Weights, context: StepContext) -> Weights:
        raise NotImplementedError

    def variables(self) -> list[str]:
        return []

    def control_tables(self) -> list[str]:
        return []

    def other_sets(self) -> list[str]:
        return []


class Terms(Spec):
    terms: list[TermSpec] = Field(
        default=[], max_length=MOST_TERMS, description="Variables, or crossings like sex*race."
    )
    missing: Literal["refuse", "level"] = Field(
        default="refuse", description="What to do with a missing value."
    )
    collapse: Collapse | None = None

    def variables(self) -> list[str]:
        ordered = [*self.collapse.order, *self.collapse.first] if self.collapse else []
        return [*(name for term in self.terms for name in term_variables(term)), *ordered]

    def crossed_terms(self) -> list[TermSpec]:
        """All the terms as one set of cells."""
        return ["*".join(dict.fromkeys(name for term in self.terms for name in term_variables(term)))]

    def refuse_numeric_terms(self, why: str) -> None:
        if any(isinstance(term, Numeric) for term in self.terms):
            raise ValueError(f"A numeric term cannot be used here: {why}.")

    def complete(self, rows: Mask, context: StepContext) -> Mask:
        """Those of `rows` that have a level of every variable of the terms."""
        complete = rows.copy()
        for name in term_variables(self.crossed_terms()[0]):
            complete[rows] &= ~code_levels(context.sample.column(name)[rows]).missing
        return complete

    def build_term(self, spec: TermSpec, rows: Mask, context: StepContext) -> Term:
        """The term over the cases in `rows`."""
        if isinstance(spec, Numeric):
            return Term.numeric(spec.numeric, case_numbers(spec.numeric, rows, context))
        names = term_variables(spec)
        return Term.crossing(names, [self._levels(name, rows, context) for name in names], int(rows.sum()))

    def build_terms(self, specs: list[TermSpec], rows: Mask, context: StepContext) -> list[Term]:
        """Under `missing: level`, a number with gaps is 0 in them, and has a second term that marks them."""
        terms = []
        for spec in specs:
            if isinstance(spec, Numeric) and self.missing == "level":
                values = as_numbers(
                    context.sample.column(spec.numeric)[rows], spec.numeric, context.sample.decimal
                )
                terms.append(Term.numeric(spec.numeric, np.nan_to_num(values)))
                if (gaps := np.isnan(values)).any():
                    _warn_if_asked_in_the_interview(spec.numeric, rows, gaps, context)
                    terms.append(Term((spec.numeric,), _GAP_CELLS, gaps.astype(np.intp)))
            else:
                terms.append(self.build_term(spec, rows, context))
        return terms

    def collapsed(
        self, term: Term, counts: NDArray[np.intp], context: StepContext, units: Spread | None = None
    ) -> Collapsed | None:
        """`counts` says how many cases can carry the weight of each cell."""
        if self.collapse is None or term.values is not None or term.cells == _GAP_CELLS:
            return None
        orders = {context.sample.column(name).name: levels for name, levels in self.collapse.order.items()}
        named = self.variables()
        order = {
            name: orders.get(context.sample.column(name).name, []) if name in named else []
            for name in term.variables
        }
        of_term = {context.sample.column(name).name: name for name in term.variables if name in named}
        columns = [context.sample.column(name).name for name in self.collapse.first]
        first = [of_term[column] for column in columns if column in of_term]
        result = collapse_cells(term, counts, self.collapse.min_cases, order, units, first)
        if result.merges and columns and not first and len(term.variables) > 1:
            context.warn(f"`first` names no variable of {term.name}, so its last was merged first.")
        context.details.setdefault("merges", []).extend(result.merges)
        for position, name in enumerate(term.variables):
            index = LevelIndex(order[name])
            levels = dict.fromkeys(cell[position] for cell in term.cells)
            unlisted = [level for level in levels if level and index.find(level) is None]
            if result.merges and order[name] and unlisted:
                context.warn(
                    f"`order` does not list {listing(unlisted)} of {name}, which went last in merging."
                )
        return result

    def thickened(self, term: Term, counts: NDArray[np.intp], context: StepContext) -> Term:
        """The term, with any merges that `collapse` calls for."""
        return collapsed.term if (collapsed := self.collapsed(term, counts, context)) else term

    def with_intercept(self, terms: list[Term], rows: Mask, context: StepContext) -> list[Term]:
        spanned = any(term.values is None for term in terms)  # any set of levels spans it
        return terms if spanned else [self.build_term("", rows, context), *terms]

    def _levels(self, name: str, rows: Mask, context: StepContext) -> Levels:
        levels = code_levels(context.sample.column(name)[rows])
        if "" in levels.labels and self.missing == "refuse":
            hint = "Fill it in, or set `missing: level` to treat missing as a level of its own."
            raise _missing_values(name, rows, levels.codes == levels.labels.index(""), context, hint)
        if "" in levels.labels:
            _warn_if_asked_in_the_interview(name, rows, levels.codes == levels.labels.index(""), context)
        warn_of_missing_marks(name, levels.labels, context.warn)
        for spellings in levels.merged_spellings:
            context.warn(f"The spellings {listing(spellings)} of {name} were taken as one level.")
        return levels


class ModelStep(Terms, Step):
    pass


class BoundedStep(ModelStep):
    lower: Bound | None = Field(default=None, description="The least adjustment factor.")
    centre: Bound | None = Field(default=None, description="The factor where the model's terms add to 0.")
    upper: Bound | None = Field(default=None, description="The greatest adjustment factor.")

    def variables(self) -> list[str]:
        bounds = (self.lower, self.centre, self.upper)
        return [
            *super().variables(),
            *(bound.variable for bound in bounds if isinstance(bound, FromVariable)),
        ]

    def bounds(self, rows: Mask, context: StepContext) -> tuple[Floats | float | None, ...]:
        return tuple(
            case_numbers(bound.variable, rows, context) if isinstance(bound, FromVariable) else bound
            for bound in (self.lower, self.centre, self.upper)
        )


def term_variables(term: TermSpec) -> list[str]:
    if isinstance(term, Numeric):
        return [term.numeric]
    return [name.strip() for name in term.split("*")] if term else []


def case_numbers(name: str, rows: Mask, context: StepContext) -> Floats:
    values = as_numbers(context.sample.column(name)[rows], name, context.sample.decimal)
    if np.isnan(values).any():
        raise _missing_values(
            name, rows, np.isnan(values), context, "A variable used as a number needs a value."
        )
    return values


def _warn_if_asked_in_the_interview(name: str, rows: Mask, missing: Mask, context: StepContext) -> None:
    if not is_reported(context):
        return
    responded = context.sample.where("respondent", True)[rows]
    if (
        responded.any()
        and not responded.all()
        and missing[~responded].mean() > 0.8
        and missing[responded].mean() < 0.5
    ):
        context.warn(
            f"{name} is missing for most nonrespondents and known for most respondents, "
            "so the few respondents "
            "who lack it stand for them all. For an answer from the questionnaire, use `controls: "
            "{set: NAME}`."
        )


def _missing_values(name: str, rows: Mask, missing: Mask, context: StepContext, hint: str) -> InvalidInput:
    lacking = np.zeros_like(rows)
    lacking[rows] = missing
    message = f"{name!r} is missing for {context.named(lacking)}."
    return InvalidInput("missing_values", message, hint, variable=name)


def record_totals(
    terms: list[Term], targets: list[Floats], before: Floats, after: Floats, context: StepContext
) -> None:
    """Put each control of the full sample beside what was achieved, for the report."""
    if not is_reported(context):
        return
    before, after = (np.ascontiguousarray(each[:, :1]) for each in (before, after))
    context.details["controls"] = [
        {
            "term": term.name,
            "level": term.level(cell),
            "cases": count,
            "before": was,
            "target": target,
            "achieved": now,
        }
        for term, totals in zip(terms, targets, strict=True)
        for cell, (count, was, target, now) in enumerate(
            zip(
                term.counts(before[:, 0] != 0).tolist(),
                term.totals(before[:, 0]).tolist(),
                totals[:, 0].tolist(),
                term.totals(after[:, 0]).tolist(),
                strict=True,
            )
        )
    ]


def spread(factors: Floats, rows: Mask, elsewhere: float) -> Floats:
    """Factors for some rows as factors for all."""
    everywhere = np.full((len(rows), factors.shape[1]), elsewhere)
    everywhere[rows] = factors
    return everywhere


def adjusted(values: Floats, factors: Floats, rows: Mask, elsewhere: float) -> Floats:
    """The weights of all the cases, times factors for some rows."""
    product = spread(factors, rows, elsewhere)
    product *= values
    return product


def refuse_negative(weights: Floats) -> None:
    if (negative := weights < 0).any():
        faulty = np.flatnonzero(negative.any(axis=0))
        error = InvalidInput(
            "negative_weights", "An earlier step left negative weights.", "Give it `lower: 0`."
        )
        raise error.in_replicate(faulty[0])


def warn_of_vanishing(factors: Floats, context: StepContext) -> None:
    if count := int((factors <= 1e-6 * np.abs(factors).mean()).sum()):
        context.warn(
            f"The weight of {counted(count, 'respondent')} is now negative or next to 0. Set `lower`."
        )
