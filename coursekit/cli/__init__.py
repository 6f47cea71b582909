"""The `sirlib` command, and what its subcommands share. Students' notebooks need none of it."""

import hashlib
import json
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]  # the course's folder, or where pip put the packages
PACKAGES = [ROOT / name for name in ("casefiles", "sirlib", "coursekit")]


class CommandError(Exception):
    """A problem that the instructor can put right. The command prints it without a traceback."""


def checksum(data: str | bytes) -> str:
    """Stored sheets, handouts and marks hold the start of this, so it must never change."""
    raw = data.encode("utf-8", "replace") if isinstance(data, str) else data
    return hashlib.sha256(raw).hexdigest()


def digest(*values: Any) -> str:
    """A key for plain values, as in instructors' files."""
    return checksum(json.dumps(values))[:24]
