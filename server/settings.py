from datetime import timedelta
from operator import attrgetter
from urllib.parse import urlsplit

import fieldops
from server import environment

FIELDOPS_HOME = environment.data_folder()
FIELDOPS_URL = environment.address("FIELDOPS_URL", "https", "http")
REDIS_URL = environment.address("REDIS_URL", "redis", "rediss", "redis+socket")
FIELDOPS_LEASE_SECONDS = environment.whole_number("FIELDOPS_LEASE_SECONDS", 60)
FIELDOPS_REQUESTS_PER_MINUTE = environment.whole_number("FIELDOPS_REQUESTS_PER_MINUTE", 30_000)
FIELDOPS_WEBHOOK_NETWORKS = environment.networks("FIELDOPS_WEBHOOK_NETWORKS")
FIELDOPS_LOG_LEVEL = environment.choice("FIELDOPS_LOG_LEVEL", "warning", "info").upper()
FIELDOPS_JOB_SENDER = "server.celery.send_job" if REDIS_URL else None
FIELDOPS_JOBS = {
    "import": "fieldops.actions.imports.run_import",
    "sample": "sampling.samples.run_sample",
    "split": "sampling.splits.run_split",
    "draw": "sampling.draws.run_draw",
    "draw_plan": "sampling.plans.run_plan",
    "release": "sampling.amendments.run_release",
    "void": "sampling.amendments.run_void",
    "replay": "sampling.replay.run_replay",
    "weighting": "weighting.jobs.runs.run_weighting",
    "replicates": "weighting.jobs.runs.run_replicates",
    "estimates": "weighting.jobs.estimating.run_estimates",
    "attrition": "weighting.jobs.model_choice.run_comparison",
    "wave": "weighting.jobs.waves.run_wave",
    "composite_rates": "weighting.jobs.composite_rates.run_composite_rates",
    "readiness": "weighting.jobs.readiness_checks.run_check",
}
FIELDOPS_JOB_ENDINGS = {"weighting": "weighting.webhooks.messages.announce_run"}

SECRET_KEY = environment.secret_key(FIELDOPS_HOME)
ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]", *filter(None, [urlsplit(FIELDOPS_URL).hostname])]
DATABASES = {"default": environment.database(FIELDOPS_HOME)}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
TIME_ZONE = "UTC"
USE_I18N = False

INSTALLED_APPS = [
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "axes",
    "django_htmx",
    "rest_framework",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "fieldops",
    "sampling",
    "weighting",
    "dashboard",
]
MIDDLEWARE = [
    "server.health.answer_probes",
    "server.request_log.log_requests",
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "django.middleware.common.CommonMiddleware",
    "api.http.shortcut.skip_what_pages_need",
    "csp.middleware.CSPMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "axes.middleware.AxesMiddleware",
]
ROOT_URLCONF = "server.urls"
APPEND_SLASH = False  # a redirect would turn a POST into a GET
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "APP_DIRS": True,
        "OPTIONS": {
            "builtins": ["dashboard.templatetags.display"],
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ],
        },
    }
]
FORM_RENDERER = "dashboard.rendering.FormRenderer"
STATIC_URL = "/static/"
WHITENOISE_USE_FINDERS = True

AUTH_USER_MODEL = "fieldops.User"
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("MinimumLength", "CommonPassword", "UserAttributeSimilarity")
]
AUTHENTICATION_BACKENDS = ["axes.backends.AxesStandaloneBackend", "django.contrib.auth.backends.ModelBackend"]
LOGIN_URL = LOGOUT_REDIRECT_URL = "dashboard:sign-in"
LOGIN_REDIRECT_URL = "dashboard:studies"

# By name and not by address, since behind a proxy or in a call centre everyone has the same address.
AXES_LOCKOUT_PARAMETERS = ["username"]
SILENCED_SYSTEM_CHECKS = ["axes.W006"]
AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = timedelta(minutes=15)
AXES_RESET_ON_SUCCESS = True
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_LOCKOUT_CALLABLE = "dashboard.views.sign_in.locked_out"
AXES_ENABLE_ADMIN = AXES_VERBOSE = False

SESSION_COOKIE_NAME, CSRF_COOKIE_NAME = "fieldops_session", "fieldops_csrf"
SESSION_COOKIE_AGE = 12 * 60 * 60
SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = SECURE_SSL_REDIRECT = FIELDOPS_URL.startswith("https://")
if SECURE_SSL_REDIRECT:
    SECURE_SSL_HOST = urlsplit(FIELDOPS_URL).netloc
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_HSTS_SECONDS = 365 * 24 * 60 * 60
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True
CSRF_COOKIE_HTTPONLY = True
CSRF_TRUSTED_ORIGINS = ["{0.scheme}://{0.netloc}".format(urlsplit(FIELDOPS_URL))] if FIELDOPS_URL else []
CSRF_FAILURE_VIEW = "dashboard.failures.stale_form"
MESSAGE_STORAGE = "django.contrib.messages.storage.session.SessionStorage"  # they may name a case
CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        **{source: ["'none'"] for source in ("default-src", "base-uri", "frame-ancestors")},
        **{
            source: ["'self'"]
            for source in ("script-src", "style-src", "img-src", "connect-src", "form-action")
        },
    }
}

STORAGES = {
    "default": {
        "BACKEND": "fieldops.storage.DurableStorage",
        "OPTIONS": {"location": FIELDOPS_HOME / "files"},
    },
    "staticfiles": {"BACKEND": "django.contrib.staticfiles.storage.StaticFilesStorage"},
}

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": ["api.http.authentication.BearerToken"],
    "DEFAULT_PERMISSION_CLASSES": ["rest_framework.permissions.IsAuthenticated"],
    "DEFAULT_PARSER_CLASSES": ["api.http.parsing.JsonParser"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_CONTENT_NEGOTIATION_CLASS": "api.http.parsing.Negotiation",
    "DEFAULT_METADATA_CLASS": None,
    "DEFAULT_SCHEMA_CLASS": "drf_spectacular.openapi.AutoSchema",
    "EXCEPTION_HANDLER": "api.http.errors.handle",
}
SPECTACULAR_SETTINGS = {
    "TITLE": "Fieldops",
    "DESCRIPTION": (
        "Track cases, draw follow-up samples, watch response rates, freeze the data and fetch weights."
    ),
    "VERSION": fieldops.__version__,
    "OAS_VERSION": "3.1.0",
    "SWAGGER_UI_DIST": "SIDECAR",
    "SWAGGER_UI_FAVICON_HREF": "SIDECAR",
    "SWAGGER_UI_SETTINGS": {"deepLinking": True, "validatorUrl": None, "defaultModelsExpandDepth": 0},
    "SERVE_INCLUDE_SCHEMA": False,
    "SERVE_AUTHENTICATION": [],
    "SORT_OPERATIONS": False,
    "POSTPROCESSING_HOOKS": [],
}

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"json": {"class": "server.logs.JsonLines"}},
    "filters": {"has_error": {"()": "django.utils.log.CallbackFilter", "callback": attrgetter("exc_info")}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "json"}},
    "root": {"handlers": ["stderr"], "level": "WARNING"},
    "loggers": {
        "django": {"level": "ERROR", "handlers": []},
        "django.request": {"filters": ["has_error"]},  # the request's own line has the rest
        "waitress.queue": {"level": "ERROR"},
        **{name: {"level": FIELDOPS_LOG_LEVEL} for name in ("fieldops", "server", "weighting")},
    },
}
