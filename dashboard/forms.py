"""Forms that call an action, keep what was typed when it refuses, and do nothing twice."""

import logging
import re
import secrets
from collections import defaultdict
from collections.abc import Callable
from typing import Any, TypeVar

from django import forms
from django.db import InterfaceError, OperationalError
from django.http import HttpRequest, HttpResponseRedirect

from dashboard.editor import DocumentField, faults
from fieldops.errors import FieldopsError, unreachable
from fieldops.idempotency import fingerprint, once

T = TypeVar("T")

logger = logging.getLogger(__name__)


class ActionForm(forms.Form):
    """Bound only if it is the form that was posted, so several with different prefixes can share a page."""

    template_name = "dashboard/parts/form.html"
    key = forms.CharField(widget=forms.HiddenInput, initial=secrets.token_urlsafe)

    def __init__(self, request: HttpRequest, *, afresh: bool = False, **options: Any) -> None:
        self.request, self.prefix = request, options.get("prefix", self.prefix)
        self.refusal: FieldopsError | None = None
        if self.add_prefix("key") in request.POST and not afresh:
            options |= {"data": request.POST, "files": request.FILES}
        super().__init__(label_suffix="", **options)

    def attempt(self, act: Callable[[dict[str, Any]], T]) -> T | None:
        """If the form was posted and is valid, what `act` makes of its values. A refusal goes onto it."""
        if not self.is_valid():
            return None
        try:
            return act(without(self.cleaned_data, "key"))
        except FieldopsError as error:
            self.refuse(error)
        except (OperationalError, InterfaceError) as error:
            logger.warning("The database was busy or out of reach: %s", error)
            self.refuse(unreachable())
        return None

    def submit(self, act: Callable[[dict[str, Any]], str]) -> HttpResponseRedirect | None:
        """As `attempt`, for an `act` that gives the next address. A double click or a resend acts once."""
        request: Any = self.request

        def act_once(values: dict[str, Any]) -> str:
            # With the content in the key, a form that is changed and sent again is a new request.
            key = fingerprint(
                [request.get_full_path(), dict(request.POST.lists()), dict(request.FILES.lists())]
            )
            return once(request.user, key, key, lambda: act(values), lambda address: address)

        address = self.attempt(act_once)
        return None if address is None else HttpResponseRedirect(address)

    def replace(self, name: str, value: object) -> None:
        """Show this in place of what was posted."""
        self.data = self.request.POST.copy()
        self.data[self.add_prefix(name)] = str(value)

    def refuse(self, error: FieldopsError) -> None:
        """Put each problem at its field, at its line if that is a document, or else at the top."""
        self.refusal = error
        problems = [problem for problem in error.details.get("problems", []) if "place" in problem]
        in_documents = defaultdict(list)
        for problem in problems:
            place, message = problem["place"], problem["message"]
            if (name := self.field_at(place)) is None:
                self.add_error(None, ": ".join(filter(None, [place, message])))
            elif isinstance(self.fields[name], DocumentField):
                in_documents[name].append((place.removeprefix(f"{name}."), message))
            else:
                self.add_error(name, message)
        for name, found in in_documents.items():
            self.add_error(name, forms.ValidationError(faults(self[name].data, found)))
        if not problems:
            self.add_error(None, str(error))

    def field_at(self, place: str) -> str | None:
        """The field that a place in the request names, or else the form's document."""
        if (key := _first_key(place)) in self.fields and not self[key].is_hidden:
            return key
        return next((name for name, field in self.fields.items() if isinstance(field, DocumentField)), None)


class FurtherSettingsForm(ActionForm):
    """Fields for the usual settings of a request, and YAML for any others."""

    more = DocumentField(label="Further settings, in YAML", required=False)
    more.widget.attrs["rows"] = 6

    def __init__(self, request: HttpRequest, example: str, **options: Any) -> None:
        super().__init__(request, **options)
        self.fields["more"].help_text = f"For what the fields cannot say, such as `{example}`"

    def clean_more(self) -> dict[str, Any]:
        if not isinstance(more := self.cleaned_data["more"], dict | None):
            raise forms.ValidationError("The further settings must be lines of `key: value`.")
        return more or {}

    def field_at(self, place: str) -> str | None:
        """A fault of the request as a whole belongs at the top."""
        name = super().field_at(place)
        return "more" if self.is_further(place) else None if name == "more" else name

    def is_further(self, place: str) -> bool:
        return _first_key(place) in self.cleaned_data.get("more", ())


def _first_key(place: str) -> str:
    return re.split(r"[.\[]", place)[0]


class DayField(forms.DateField):
    widget = forms.DateInput({"type": "date"}, format="%Y-%m-%d")
    input_formats = ["%Y-%m-%d"]  # a browser with no date picker must not have 03/04 guessed for it


def filled(values: dict[str, Any]) -> dict[str, Any]:
    """Without the fields that were left blank, so that a spec's defaults apply."""
    return {name: value for name, value in values.items() if value not in ("", None, [])}


def without(values: dict[str, Any], *names: str) -> dict[str, Any]:
    return {name: value for name, value in values.items() if name not in names}
