"""Weights and steps read on the pages as they do in the report."""

from django.template import Library

from weighting.outputs import wording

register = Library()

for function in (wording.figure, wording.factor, wording.settings, wording.step_title):
    register.filter(function)


@register.filter
def figure_beside(value: float | None, other: float | None) -> str:
    return wording.figure(value, [other])


@register.filter
def signed_percent(fraction: float | None, unit: str = "%") -> str:
    if fraction is None:
        return wording.NO_VALUE
    return f"{100 * fraction:{'+' if round(fraction, 4) else ''}z,.2f}{unit}"
