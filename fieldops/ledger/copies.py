"""A study's cases as a table, read with no lock and cheaply brought up to date once it is held."""

from collections.abc import Iterable

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from fieldops.batching import batches
from fieldops.models import Study
from fieldops.queries.cases import find_columns, variables_among
from fieldops.queries.histories import histories_of, replayed_cases
from fieldops.rules.dispositions import StudyRules
from fieldops.rules.frames import case_table
from fieldops.rules.history import replay


class CaseCopy:
    sequence: int
    _rules: StudyRules

    def __init__(self, study: Study, names: Iterable[str]) -> None:
        """With the variables among `names`."""
        self._study, self._variables = study, variables_among(find_columns(study, names))
        self._read()

    def frame(self, names: Iterable[str]) -> pd.DataFrame:
        """The cases as of `sequence`, in the order in which they were added."""
        variables = variables_among(find_columns(self._study, names))
        if variables != self._variables:  # a name has come to mean another column
            self._variables = variables
            self._table = replayed_cases(self._study, self.sequence, self._rules, variables)
        return self._table.to_pandas()

    def catch_up(self, sequence: int) -> None:
        """Hold the ledger open, at `sequence`."""
        since = self._study.events.filter(sequence__gt=self.sequence).exclude(case_id="").order_by("sequence")
        touched = dict.fromkeys(since.values_list("case_id", flat=True))  # new cases come in their order
        if self._study.rules != self._rules:  # by an event, or by a repair, which leaves none
            self._read()
        elif touched:
            states = (
                (case_id, replay(histories[case_id], self._rules))
                for batch in batches(touched)
                for histories in [histories_of(self._study, batch)]
                for case_id in batch
            )
            self._table = _patched(self._table, case_table(states, self._variables))
        self.sequence = sequence

    def _read(self) -> None:
        stored = Study.objects.values_list("head__sequence", "rules_document")
        self.sequence, document = stored.get(pk=self._study.pk)
        self._rules = StudyRules.model_validate(document)
        self._table = replayed_cases(self._study, self.sequence, self._rules, self._variables)


def _patched(old: pa.Table, fresh: pa.Table) -> pa.Table:
    """Each fresh row takes the place of its case's old one, or follows them all."""
    found = pc.index_in(old["case_id"], fresh["case_id"].combine_chunks()).fill_null(-1).to_numpy()
    rows = np.where(found < 0, np.arange(len(old)), len(old) + found)
    added = len(old) + np.setdiff1d(np.arange(len(fresh)), found)
    return pa.concat_tables([old, fresh]).take(np.concatenate([rows, added]))
