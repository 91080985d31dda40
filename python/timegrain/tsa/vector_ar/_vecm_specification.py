"""The regressors of an error-correction model."""

from __future__ import annotations

import numpy as np

from timegrain._base.stored import Stored
from timegrain._base.types import Floats
from timegrain.tsa._data import ModelData
from timegrain.tsa._types import Names
from timegrain.tsa.vector_ar._reduced_rank import lagged_changes


class VecmSpecification(Stored):
    """The part of `VECM` that its results use. `VECM` sets the attributes listed here."""

    data: ModelData
    endog: Floats
    exog: Floats | None
    exog_coint: Floats | None
    endog_names: Names
    neqs: int
    k_ar: int
    k_ar_diff: int
    coint_rank: int
    deterministic: str
    seasons: int
    first_season: int
    _inner_exog: Floats
    """`exog_coint`, with no columns in place of None."""

    def _outer_terms(self, exog: Floats) -> dict[str, Floats]:
        """The deterministic columns outside the relations, in as many rows as `exog` has."""
        rows = np.arange(len(exog))
        terms = {"const": np.ones(len(rows))} if "co" in self.deterministic else {}
        for season in range(self.seasons - 1):
            is_in_season = (rows + self.first_season) % self.seasons == season
            terms[f"season{season + 1}"] = is_in_season - 1 / self.seasons
        if "lo" in self.deterministic:
            terms["lin_trend"] = np.arange(1, len(exog) + 1, dtype=float)
        return terms | {f"exog{i + 1}": column for i, column in enumerate(exog.T)}

    def _inner_terms(self, exog: Floats) -> dict[str, Floats]:
        """The deterministic columns inside the relations, in as many rows as `exog` has."""
        terms = {"const": np.ones(len(exog))} if "ci" in self.deterministic else {}
        if "li" in self.deterministic:
            terms["lin_trend"] = np.arange(1, len(exog) + 1, dtype=float)
        return terms | {f"exog_coint{i + 1}": column for i, column in enumerate(exog.T)}

    def _outer_columns(self, exog: Floats) -> Floats:
        return np.column_stack([exog[:, :0], *self._outer_terms(exog).values()])

    def _inner_columns(self, exog: Floats) -> Floats:
        return np.column_stack([exog[:, :0], *self._inner_terms(exog).values()])

    def _changes(self) -> Floats:
        """What the model explains."""
        return np.diff(self.endog, axis=0)[self.k_ar_diff :]

    def _levels(self) -> Floats:
        """What the relations combine, a row before each change."""
        return np.hstack([self.endog, self._inner_columns(self._inner_exog)])[self.k_ar_diff : -1]

    def _short_run(self) -> Floats:
        """The other regressors of each change."""
        lagged = lagged_changes(np.diff(self.endog, axis=0), self.k_ar_diff)
        return np.hstack([lagged, self._outer_columns(self.data.exog)[self.k_ar :]])

    def _unrestricted_terms(self) -> Floats | None:
        """All deterministic columns, for a VAR in levels."""
        terms = self._inner_terms(self._inner_exog) | self._outer_terms(self.data.exog)
        if "lin_trend" in terms:
            # Here statsmodels counts time from 0, which matters if there is no constant.
            terms["lin_trend"] -= 1
        return np.column_stack(list(terms.values())) if terms else None
