"""Files over HTTP, for the API and the dashboard alike.

A file is written whole to a temporary folder before any of it is sent. So its checksum can go ahead of it,
and whatever goes wrong is an error with a message, never a download that breaks off.
"""

import base64
import hashlib
import shutil
import tempfile
from collections.abc import Callable, Hashable, Mapping
from contextlib import ExitStack
from pathlib import Path
from typing import Any
from urllib.parse import quote

import pyarrow as pa
from django.http import FileResponse, HttpRequest, HttpResponseNotModified
from django.http.response import HttpResponseBase
from django.utils.http import parse_etags

from fieldops.errors import Conflict
from fieldops.exports.dataset import Dataset
from fieldops.exports.formats import find_format
from fieldops.memory import Memory
from fieldops.models import Freeze
from fieldops.queries.histories import ledger_sequence

Facts = Mapping[str, object]

_checksums = Memory(seconds=24 * 3600)


class _TemporaryFileResponse(FileResponse):
    block_size = 2**18

    def __init__(self, path: Path, **options: Any) -> None:
        super().__init__(path.open("rb"), **options)
        # Where an open file can be deleted, as it can but on Windows, a crash then leaves nothing behind.
        self._folder = path.parent
        shutil.rmtree(self._folder, ignore_errors=True)

    def close(self) -> None:
        super().close()
        shutil.rmtree(self._folder, ignore_errors=True)


def table_file(
    request: HttpRequest, name: str, table: pa.Table, format: str, *, exact: bool = False, **facts: object
) -> HttpResponseBase:
    """Any table as a file. The caller has checked who may see it."""
    return dataset_file(request, name, lambda: Dataset.of(table), format, exact=exact, facts=facts)


def dataset_file(
    request: HttpRequest,
    name: str,
    dataset: Callable[[], Dataset],
    format: str,
    *,
    exact: bool,
    facts: Facts,
    identity: Hashable = None,
) -> HttpResponseBase:
    chosen = find_format(format, exact=exact)
    return file_response(
        request,
        f"{name}.{chosen.extension}",
        chosen.media_type,
        lambda path: chosen.write(dataset(), path, exact=exact),
        facts,
        identity and (identity, format, exact),
    )


def file_response(
    request: HttpRequest,
    name: str,
    media_type: str,
    write: Callable[[Path], None],
    facts: Facts,
    identity: Hashable = None,
) -> HttpResponseBase:
    """The ETag is the file's SHA-256. Each fact is a header: `behind_ledger` is Fieldops-Behind-Ledger.

    An `identity` settles the file's every byte, so a caller who has that file is told so without the writing.
    """
    if identity and (sha256 := _checksums.recall(identity)) and _has(request, sha256):
        return HttpResponseNotModified(headers=_headers(sha256, facts))
    with ExitStack() as stack:
        try:
            path = Path(tempfile.mkdtemp(prefix="fieldops-"), "file")
            stack.callback(shutil.rmtree, path.parent, ignore_errors=True)
            write(path)
            pa.default_memory_pool().release_unused()  # or each of the server's threads keeps what it used
        except OSError as error:
            hint = "The server's temporary folder needs room for the whole file. TMPDIR names another."
            raise Conflict("cannot_write", f"The file cannot be written: {error.strerror}.", hint) from error
        with path.open("rb") as file:
            sha256 = hashlib.file_digest(file, "sha256").hexdigest()
        if identity:
            _checksums.keep(identity, sha256)
        headers = _headers(sha256, facts)
        if _has(request, sha256):
            return HttpResponseNotModified(headers=headers)
        response = _TemporaryFileResponse(
            path, as_attachment=True, filename=name, content_type=media_type, headers=headers
        )
        stack.pop_all()
        return response


def freeze_facts(freeze: Freeze) -> dict[str, Any]:
    """Where in the ledger a freeze stands, and where its study does."""
    latest = ledger_sequence(freeze.study)
    return {
        "freeze": freeze.name,
        "behind_ledger": latest > freeze.sequence,
        "sequence": freeze.sequence,
        "ledger_sequence": latest,
    }


def _has(request: HttpRequest, sha256: str) -> bool:
    """The comparison is weak (RFC 9110, 13.1.2), since a proxy that compresses marks the tag as weak."""
    tags = {tag.removeprefix("W/") for tag in parse_etags(request.headers.get("If-None-Match", ""))}
    return bool(tags & {"*", f'"{sha256}"'})


def _headers(sha256: str, facts: Facts) -> dict[str, str]:
    return {
        "ETag": f'"{sha256}"',
        "Repr-Digest": f"sha-256=:{base64.b64encode(bytes.fromhex(sha256)).decode()}:",
        "Cache-Control": "private, no-cache",
        **{
            f"Fieldops-{key.replace('_', '-').title()}": _header_text(value)
            for key, value in {"sha256": sha256, **facts}.items()
            if value is not None
        },
    }


def _header_text(value: object) -> str:
    return str(value).lower() if isinstance(value, bool) else quote(str(value))
