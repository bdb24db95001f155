"""pylsl comes without its library on some systems, such as Linux on a Raspberry Pi."""

from collections.abc import Iterator
from contextlib import contextmanager

from translation import _


@contextmanager
def liblsl_or(error: type[Exception]) -> Iterator[None]:
    """For the import of pylsl: raises `error` with the remedy if it fails."""
    try:
        yield
    except (RuntimeError, OSError, ImportError):
        raise error(
            _(
                "LSL cannot be used: its library, liblsl, is missing or will not load. Install it from "
                "https://github.com/sccn/liblsl/releases (or: conda install -c conda-forge liblsl), and if it is "
                "still not found, set the environment variable PYLSL_LIB to its file."
            )
        ) from None
