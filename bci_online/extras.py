"""The command that installs an extra, however this program was installed."""

from importlib.metadata import PackageNotFoundError, requires

from packaging.requirements import Requirement

from translation import _


def how_to_install(extra: str) -> str:
    """It names the extra's own packages: this project's name could fetch a stranger's, and there may be no checkout."""
    in_checkout = f'pip install ".[{extra}]"'
    try:
        listed = [Requirement(line) for line in requires("bci-online") or ()]
    except PackageNotFoundError:
        listed = []
    needed = [
        f'"{each.name}{each.specifier}"'
        for each in listed
        if each.marker and each.marker.evaluate({"extra": extra}) and not each.marker.evaluate({"extra": ""})
    ]
    return (
        _("Run: pip install {0} (in a checkout: {1})", " ".join(needed), in_checkout)
        if needed
        else _("Run: {}", in_checkout)
    )
