"""Kinds of value that requests share."""

from datetime import date, datetime
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, Field, StringConstraints

from fieldops.errors import InvalidInput
from fieldops.rules.entries import check_label
from fieldops.tables.dates import moment_reader


def _moment(value: Any) -> Any:
    # Left to itself, pydantic reads 20160303 as seconds since 1970.
    if isinstance(value, date):
        return value
    try:
        moment = moment_reader([])(str(value).strip())
    except InvalidInput as error:  # whose hint may name `date_order`, which only files have
        raise ValueError(f"{error.message} Write it as 2016-03-25 or 2016-03-25T14:30.") from None
    if moment is None:
        raise ValueError("A date is needed here. Where it is not known, leave it out or send null.")
    return moment


def _day(value: Any) -> Any:
    """The day as written, whatever time or offset comes with it."""
    moment = _moment(value)
    return moment.date() if isinstance(moment, datetime) else moment


def _fits_in_a_path(name: str) -> str:
    if "/" in name or not name.strip("."):
        raise ValueError("A name cannot hold '/' or be only dots.")
    return name


Moment = Annotated[datetime, BeforeValidator(_moment)]
Day = Annotated[date, BeforeValidator(_day)]
Label = Annotated[str, StringConstraints(strip_whitespace=True), AfterValidator(check_label)]
Title = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1), AfterValidator(check_label)]
Name = Annotated[Title, AfterValidator(_fits_in_a_path)]
Text = Annotated[str, StringConstraints(strip_whitespace=True, max_length=100_000)]
Reason = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=2000)]
Whole = Annotated[int, Field(ge=0, le=2**63 - 1)]


def day_or_moment(value: Any) -> date:
    """A `datetime` if the text has a time of day, and otherwise a `date`."""
    return _moment(value) if ":" in str(value) else _day(value)
