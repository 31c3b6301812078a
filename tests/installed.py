"""`python -m tests.installed VENV` tries the Fieldops that is there: demos, pages and assets.

`.ci/wheel` runs it. A file that the wheel lacks, or a dependency that only the tests bring, fails here.
"""

import os
import re
import subprocess
import sys
import tempfile
from html import unescape
from pathlib import Path
from urllib.parse import urldefrag, urljoin

from tests.support import processes

ROOT = Path(__file__).parents[1]
PACKAGES = ["api", "dashboard", "fieldops", "sampling", "server", "weighting"]
DEMOS = ["cohort", "veterans", "schools", "telephone", "attrition"]


def main(venv):
    (site,) = venv.glob("lib/*/site-packages")
    tracked = subprocess.check_output(["git", "ls-files", *PACKAGES], cwd=ROOT, text=True).split()
    assert [name for name in tracked if not (site / name).is_file()] == []

    processes.FIELDOPS = venv / "bin" / "fieldops"
    for name in ("PYTHONPATH", "REDIS_URL", "FIELDOPS_URL"):
        os.environ.pop(name, None)
    with (
        tempfile.TemporaryDirectory() as scratch,
        processes.installation("sqlite", Path(scratch)) as installed,
    ):
        os.chdir(scratch)
        installed.environment["FIELDOPS_LOG_LEVEL"] = "warning"
        for name in DEMOS:
            done = installed.run("demo", name)
            assert done.returncode == 0, done.stderr
            assert all(line.startswith("Warning: ") for line in done.stderr.splitlines()), done.stderr
        password = installed.run("user", "add", "visitor", "--admin").stdout.split()[-1]
        installed.serve()
        assert len(installed.json("GET", "studies/")["results"]) >= len(DEMOS)
        seen = _browse(installed.http, installed.root.removesuffix("api/v1/"), password)
    assets = [url for url in seen if "/static/" in url]
    assert {Path(url).suffix for url in assets} >= {".css", ".js"}
    assert any(url.endswith("/weights/") for url in seen)
    print(f"{len(DEMOS)} demos, {len(seen) - len(assets)} pages and {len(assets)} assets work from {site}.")


def _browse(http, home, password):
    """Follows every link and asset, but only one of those that differ just in a number or a query."""
    http.get(f"{home}sign-in/")
    form = {"username": "visitor", "password": password, "csrfmiddlewaretoken": http.cookies["fieldops_csrf"]}
    assert http.post(f"{home}sign-in/", form, allow_redirects=False).status_code == 302
    waiting, kinds = [home, f"{home}api/v1/docs/"], set()
    for url in waiting:
        reply = http.get(url, timeout=processes.PATIENCE)
        assert reply.ok, f"{url} gave {reply.status_code}"
        is_page = reply.headers["Content-Type"].startswith("text/html")
        for link in re.findall(r'(?:href|src)="([^"]+)"', reply.text) if is_page else ():
            link = urldefrag(urljoin(reply.url, unescape(link))).url
            kind = re.sub(r"\?.*|\d+|(?<=/cases/).+", "", link)
            if link.startswith(home) and kind not in kinds:
                kinds.add(kind)
                waiting.append(link)
    return waiting


if __name__ == "__main__":
    main(Path(sys.argv[1]))
