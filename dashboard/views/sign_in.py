"""Signing in and out, and setting a password from a link."""

from typing import Any

from django import forms
from django.conf import settings
from django.contrib import messages
from django.contrib.auth import logout
from django.contrib.auth.forms import AuthenticationForm
from django.contrib.auth.views import LoginView, LogoutView
from django.contrib.sessions.backends.db import SessionStore
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect
from django.urls import path, reverse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods

from dashboard.forms import ActionForm
from dashboard.pages import show, show_failure
from fieldops.actions.passwords import key_owner, set_password
from fieldops.errors import NotFound
from fieldops.links import absolute
from fieldops.models import User


class SignInForm(AuthenticationForm):
    error_messages = AuthenticationForm.error_messages | {
        "invalid_login": "That name and password do not match. Capital letters count in both."
    }


class SignIn(LoginView):
    """With `ended` in the query, what is posted is a form whose session had ended.

    It is carried in the page, not kept on the server, and is offered for sending once the user is signed in.
    """

    template_name = "dashboard/account/sign_in.html"
    form_class = SignInForm
    http_method_names = ["get", "head", "post"]

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        return self.get(request) if "ended" in request.GET else super().post(request, *args, **kwargs)

    def get_form_kwargs(self) -> dict[str, Any]:
        unbound = {"data": None, "files": None} if "ended" in self.request.GET else {}
        return super().get_form_kwargs() | unbound | {"label_suffix": ""}

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        posted, ended = self.request.POST, "ended" in self.request.GET
        unsent = posted.urlencode() if ended else posted.get("unsent", "")
        has_users = User.objects.filter(is_active=True).exists()
        return super().get_context_data(**context, ended=ended, unsent=unsent, has_users=has_users)

    def form_valid(self, form: AuthenticationForm) -> HttpResponse:
        SessionStore.clear_expired()
        onward, address = super().form_valid(form), self.get_redirect_url()
        unsent = QueryDict(self.request.POST.get("unsent"))
        if not (unsent and address):
            return onward
        fields = [
            (name, value)
            for name in unsent
            if name != "csrfmiddlewaretoken"
            for value in unsent.getlist(name)
        ]
        return show(self.request, "account/unsent", address=address, fields=fields)


def locked_out(request: HttpRequest, *_: object) -> HttpResponse:
    minutes = round(settings.AXES_COOLOFF_TIME.total_seconds() / 60)
    error = {
        "message": "There have been too many wrong passwords for this name.",
        "hint": f"Wait {minutes} minutes, or ask an administrator for a link to set a new password.",
    }
    return show(request, "failure", 429, title="Locked out", error=error)


def _password_field(label: str, **options: Any) -> forms.CharField:
    widget = forms.PasswordInput({"autocomplete": "new-password"})
    return forms.CharField(label=label, widget=widget, strip=False, max_length=1000, **options)


class NewPasswordForm(ActionForm):
    password = _password_field("New password", help_text="At least 8 characters, and not a common password.")
    again = _password_field("The same again")

    def clean(self) -> None:
        if self.cleaned_data.get("password") != self.cleaned_data.get("again"):
            self.add_error("again", "The two passwords differ.")


@never_cache
@require_http_methods(["GET", "POST"])
def password_link(request: HttpRequest, key: str) -> HttpResponse:
    try:
        owner = key_owner(key)
    except NotFound as error:
        return show_failure(request, error)

    def choose(values: dict[str, Any]) -> HttpResponse:
        set_password(owner, owner, values["password"])
        logout(request)
        messages.success(request, f"The password is set. Sign in as {owner.username}.")
        return redirect("dashboard:sign-in")

    form = NewPasswordForm(request)
    return form.attempt(choose) or show(request, "account/set_password", form=form, owner=owner)


def password_address(request: HttpRequest, key: str) -> str:
    return absolute(request, reverse("dashboard:set-password", args=[key]))


routes = [
    path("sign-in/", SignIn.as_view(), name="sign-in"),
    path("sign-out/", LogoutView.as_view(http_method_names=["post"]), name="sign-out"),
    path("password/<str:key>/", password_link, name="set-password"),
]
