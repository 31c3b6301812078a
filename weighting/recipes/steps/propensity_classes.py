from dataclasses import replace
from typing import Literal, Self

import numpy as np
from pydantic import Field, model_validator

from weighting.methods.columns import Fit
from weighting.methods.distances import make_distance
from weighting.methods.response import calibrated_response, logistic_propensities, quantile_classes
from weighting.methods.terms import Floats, Term
from weighting.recipes.response_step import ResponseStep
from weighting.recipes.sample import Mask, StepContext
from weighting.recipes.watching import Cells, show


class PropensityClasses(ResponseStep):
    """Ranks cases by a first estimate of their propensity, and adjusts within classes of about equal size.

    With schools as the cells, `pool_below: 4` and `weighted: false`, this is section 9 of Biemer and Liao.
    """

    TITLE = "Propensity classes"
    PURPOSE = "Cases are ranked by their propensity to respond, and adjusted for nonresponse within classes."

    model: Literal["cells", "logistic"] = Field(
        default="cells", description="`cells` crosses the terms, and takes each cell's response rate."
    )
    classes: int = Field(default=10, ge=1, le=1000)
    pool_below: int = Field(default=1, ge=1, description="Cells with fewer cases than this are taken as one.")

    @model_validator(mode="after")
    def _options_fit_the_model(self) -> Self:
        if not self.terms:
            raise ValueError("Name the variables that predict response, in `terms`.")
        if self.model == "cells":
            self.refuse_numeric_terms("cells are not numbers, so use `model: logistic`")
        elif self.pool_below > 1:
            raise ValueError("`pool_below` is for `model: cells`.")
        return self

    def fit(
        self, fitting: Floats, rows: Mask, responded: Mask, context: StepContext
    ) -> tuple[list[Term], Fit]:
        context.details["method"] = self.model
        if self.model == "cells":
            cells = self._pooled(self.build_term(self.crossed_terms()[0], rows, context), context)
            rates = cells.totals(fitting[:, 0] * responded) / cells.totals(fitting[:, 0])
            propensities = rates[cells.codes]
        else:
            terms = self.with_intercept(self.build_terms(self.terms, rows, context), rows, context)
            propensities = logistic_propensities(terms, fitting[:, :1], responded).factors[:, 0]
        codes = quantile_classes(propensities, self.classes)
        term = Term(("propensity class",), [(str(number),) for number in range(1, codes.max() + 2)], codes)
        if len(term.cells) < self.classes:
            context.warn(
                f"There are {len(term.cells)} classes, not {self.classes}, because cases with the same "
                "propensity stay together."
            )
        show(context, Cells(term, rows, fitting, responded, fitted=True))
        term = self.thickened(term, term.counts(responded), context)
        ratio = make_distance("linear", None, None, None, int(responded.sum()))
        return [term], calibrated_response([term], fitting, responded, ratio)

    def _pooled(self, cells: Term, context: StepContext) -> Term:
        sizes = np.bincount(cells.codes)
        small = np.flatnonzero(sizes < self.pool_below)
        if len(small) < 2:
            return cells
        levels = [cells.level(cell) for cell in small.tolist()]
        context.details["pooled"] = {"term": cells.name, "levels": levels, "cases": int(sizes[small].sum())}
        kept, codes = np.unique(
            np.where(np.isin(cells.codes, small), small[0], cells.codes), return_inverse=True
        )
        return replace(cells, cells=[cells.cells[cell] for cell in kept], codes=codes)
