"""The yardstick for status updates: a DRF view that inserts one row.

It has the service's server, threads and database settings, and no authentication or validation.
"""

import django
from django.conf import settings

from server import environment

settings.configure(
    DATABASES={"default": environment.database(environment.data_folder())},
    ROOT_URLCONF=__name__,
    ALLOWED_HOSTS=["127.0.0.1"],
    USE_I18N=False,
    MIDDLEWARE=["django.middleware.common.CommonMiddleware"],  # for Content-Length, which keep-alive needs
    REST_FRAMEWORK={
        "DEFAULT_AUTHENTICATION_CLASSES": [],
        "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
        "UNAUTHENTICATED_USER": None,
    },
    LOGGING={"version": 1, "loggers": {"waitress.queue": {"level": "ERROR"}}},
)
django.setup()

# ruff: noqa: E402
from django.core.wsgi import get_wsgi_application
from django.db import connection, models
from django.urls import path
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from server.serving import listen


class Row(models.Model):
    case_id = models.TextField()
    disposition = models.TextField()

    class Meta:
        app_label = "bare"


class Insert(APIView):
    def post(self, request: Request, case_id: str) -> Response:
        row = Row.objects.create(case_id=case_id, disposition=request.data["disposition"])
        return Response({"id": row.pk}, 201)


urlpatterns = [path("cases/<case_id>/events/", Insert.as_view())]

if __name__ == "__main__":
    if Row._meta.db_table not in connection.introspection.table_names():
        with connection.schema_editor() as editor:
            editor.create_model(Row)
    server = listen(get_wsgi_application(), "127.0.0.1", 0)
    print(server.effective_port, flush=True)
    server.run()
