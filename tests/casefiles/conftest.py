import pytest

from casefiles import read_cases
from tests.casefiles.support import as_dict


@pytest.fixture
def read(tmp_path):
    """Read a text as a file, and give its counts by time."""

    def read(text, saved_as="utf-8", **options):
        path = tmp_path / "cases.csv"
        path.write_bytes(text.encode(saved_as))
        return as_dict(read_cases(path, **options))

    return read


@pytest.fixture
def refusal(read):
    """Give the message with which a text is refused."""

    def refusal(text, **options):
        with pytest.raises(ValueError) as error:
            read(text, **options)
        return str(error.value)

    return refusal
