"""Writing files so that an interruption never leaves half of one."""

import uuid
from pathlib import Path


def write_whole(path: Path, content: bytes | str) -> None:
    """Replace ``path`` in one step. Text is written as UTF-8, whatever the locale."""
    data = content.encode("utf-8", "replace") if isinstance(content, str) else content
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{uuid.uuid4().hex}.partial")
    try:
        partial.write_bytes(data)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)
