from typing import Annotated, Self

from pydantic import Field, model_validator

from weighting.recipes.mixing import Mixing, mix
from weighting.recipes.sample import StepContext, Weights


class Combine(Mixing):
    """Mixes sets that each stand for the same population: w = sum of share * w, with shares that sum to 1.

    Shares in proportion to 1 / UWE are alpha of Biemer and Liao's equation (14), and in proportion to
    n / UWE they are lambda of their section 8. A case that one set lacks gets only the others' shares.
    """

    TITLE = "Composite"
    PURPOSE = "The weight is the sum, over the sets that are mixed, of share times weight."

    shares: list[Annotated[float, Field(gt=0, lt=1)]] | None = Field(
        default=None, description="Fixed shares."
    )

    @model_validator(mode="after")
    def _shares_are_sound(self) -> Self:
        if self.shares is not None:
            self.refuse_measuring("shares")
            if len(self.shares) != len(self.sets) or abs(sum(self.shares) - 1) > 1e-9:
                raise ValueError("`shares` needs a number for each set, and they must sum to 1.")
        return self

    def apply(self, weights: Weights, context: StepContext) -> Weights:
        parts, shares = self.parts_and_shares(self.shares, context)
        return mix(parts, [part.of_respondents for part in parts], shares)
