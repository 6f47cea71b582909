"""Students' figures, kept on disk so that a large class's are never in memory at once."""

import base64
from pathlib import Path

from coursekit.cli import digest, files

FOLDER = Path("results", "pictures")
_KINDS = {b"\xff\xd8": "image/jpeg", b"GIF8": "image/gif", b"RIFF": "image/webp"}


def keep(out: Path, picture: str) -> str:
    """Store a picture that is given in base64, and give the digest by which a Paper names it."""
    name = digest(picture)
    if not (out / FOLDER / name).exists():
        files.replace(out / FOLDER / name, [base64.b64decode(picture)])
    return name


def as_address(out: Path, name: str) -> str:
    """The picture as a data: address. A browser runs no script that is inside an <img>."""
    data = (out / FOLDER / name).read_bytes()
    kind = next((kind for start, kind in _KINDS.items() if data.startswith(start)), "image/png")
    if data.lstrip().startswith(b"<"):
        kind = "image/svg+xml"
    return f"data:{kind};base64,{base64.b64encode(data).decode('ascii')}"
