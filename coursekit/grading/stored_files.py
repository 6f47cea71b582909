"""Students' figures, files and notebooks, kept on disk under their digests."""

import base64
from pathlib import Path

from coursekit.cli import checksum, digest, files

FOLDER = Path("results", "pictures")
_PICTURES = {
    b"\x89PNG": "image/png",
    b"\xff\xd8": "image/jpeg",
    b"GIF8": "image/gif",
    b"RIFF": "image/webp",
    b"<": "image/svg+xml",
}


def keep(out: Path, data: bytes, name: str = "") -> str:
    """Store the bytes, and give the name by which a Paper knows them."""
    name = name or checksum(data)[:24]
    if not (out / FOLDER / name).exists():
        files.replace(out / FOLDER / name, [data])
    return name


def keep_picture(out: Path, picture: str) -> str:
    """The same for a picture in base64. Typed marks depend on its name."""
    return keep(out, base64.b64decode(picture), digest(picture))


def read(out: Path, name: str) -> bytes:
    return (out / FOLDER / name).read_bytes()


def as_address(out: Path, name: str) -> str:
    """A picture as a data: address. A browser runs no script that is inside an <img>."""
    data = read(out, name)
    kind = next(
        (k for start, k in _PICTURES.items() if data.lstrip().startswith(start)), "image/png"
    )
    return f"data:{kind};base64,{base64.b64encode(data).decode('ascii')}"
