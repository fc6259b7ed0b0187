"""A wheel of the running copy of maintlab.

It is zipped here because a build tool would need the network and a checkout, and would bundle the
notebooks with their solutions.
"""

import base64
import hashlib
import io
import zipfile
from collections.abc import Mapping
from importlib.metadata import distribution

from maintlab.compendium import paths

_WHEEL = b"Wheel-Version: 1.0\nGenerator: maintlab\nRoot-Is-Purelib: true\nTag: py3-none-any\n"


def wheel_name() -> str:
    """The file's name, from which pip reads the version."""
    return f"maintlab-{distribution('maintlab').version}-py3-none-any.whl"


def wheel(bundled: Mapping[str, bytes]) -> bytes:
    """The package's code with these notebooks and data, named by their paths in a checkout."""
    installed = distribution("maintlab")
    about = f"maintlab-{installed.version}.dist-info"
    code = [*paths.PACKAGE.rglob("*.py"), *paths.PACKAGE.glob("compendium/course/*.md")]
    files = {path.relative_to(paths.PACKAGE.parent).as_posix(): path.read_bytes() for path in code}
    files["maintlab/py.typed"] = b""
    files |= {f"maintlab/_bundled/{name}": content for name, content in bundled.items()}
    for name in "METADATA", "entry_points.txt", "licenses/LICENSE":
        files[f"{about}/{name}"] = (installed.read_text(name) or "").encode()
    files[f"{about}/WHEEL"] = _WHEEL
    record = [
        f"{name},sha256={_digest(data)},{len(data)}\n" for name, data in sorted(files.items())
    ]
    files[f"{about}/RECORD"] = "".join([*record, f"{about}/RECORD,,\n"]).encode()

    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name in sorted(files, key=lambda name: (name.startswith(about), name)):
            entry = zipfile.ZipInfo(name)  # With a fixed date, so that a rerun changes nothing.
            entry.external_attr = 0o100644 << 16
            archive.writestr(entry, files[name], zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def _digest(data: bytes) -> str:
    return base64.urlsafe_b64encode(hashlib.sha256(data).digest()).decode().rstrip("=")
