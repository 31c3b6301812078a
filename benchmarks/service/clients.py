"""Many HTTP clients in one thread, light enough to leave the processor to the server."""

import asyncio
import json
import time
from collections.abc import Iterator
from typing import Any, NamedTuple
from urllib.parse import urlsplit


class Call(NamedTuple):
    path: str
    body: dict[str, Any] | None = None  # None for a GET
    key: str = ""


class Answer(NamedTuple):
    call: Call
    status: int
    content: bytes
    seconds: float


def send_all(
    root: str, calls: Iterator[Call], authorization: str, clients: int, pause: float = 0
) -> list[Answer]:
    """Each client keeps its connection, and takes the next call once it has its answer."""
    address, answers = urlsplit(root), []

    def encoded(call: Call) -> bytes:
        body = "" if call.body is None else json.dumps(call.body)
        lines = [
            f"{'POST' if body else 'GET'} {address.path}{call.path} HTTP/1.1",
            f"Host: {address.netloc}",
            f"Authorization: {authorization}",
            "Content-Type: application/json",
            f"Content-Length: {len(body)}",
            *([f"Idempotency-Key: {call.key}"] if call.key else []),
        ]
        return "\r\n".join([*lines, "", body]).encode()

    async def client() -> None:
        reader, writer = await asyncio.open_connection(address.hostname, address.port)
        for call in calls:
            start = time.perf_counter()
            writer.write(encoded(call))
            head = (await reader.readuntil(b"\r\n\r\n")).lower()
            content = await reader.readexactly(int(head.partition(b"content-length:")[2].split()[0]))
            answers.append(Answer(call, int(head.split()[1]), content, time.perf_counter() - start))
            if pause:
                await asyncio.sleep(pause)
        writer.close()

    async def together() -> None:
        await asyncio.gather(*(client() for _ in range(clients)))

    asyncio.run(together())
    return answers
