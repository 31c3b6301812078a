from django.core.files.storage import default_storage

from fieldops.imports.staged import remove_uploads


def test_a_file_that_cannot_be_deleted_fails_nothing(
    db, monkeypatch, django_capture_on_commit_callbacks, caplog
):
    class Upload:
        file = "uploads/x"

        def delete(self):
            pass

    def refuse(name):
        raise PermissionError(13, "Permission denied")

    monkeypatch.setattr(default_storage, "delete", refuse)
    with django_capture_on_commit_callbacks(execute=True):
        remove_uploads([Upload()])
    assert "Permission denied" in caplog.text
