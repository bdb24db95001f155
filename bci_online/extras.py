"""The command that installs an extra, however this program was installed."""

from importlib.metadata import PackageNotFoundError, requires

from packaging.requirements import Requirement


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
    return f"Run: pip install {' '.join(needed)} (in a checkout: {in_checkout})" if needed else f"Run: {in_checkout}"
