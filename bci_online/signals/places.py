"""Where each electrode sits on a head that is seen from above, from MNE's standard positions."""

from functools import cache

import numpy as np

from bci_online.signals.channels import canonical
from stimuli.scene import Point

# Fpz, T8, Oz and T7 lie four fifths of the way from the crown to the level of the nose's bridge.
_RING = 0.8


def place_of(name: str) -> Point | None:
    """x is to the right and y to the nose; 1 is the head's outline. None for a name outside the 10-05 system."""
    return _places().get(canonical(name))


@cache
def _places() -> dict[str, Point]:
    from mne.channels import get_builtin_montages, make_standard_montage

    # Newer releases of MNE name the same positions after the head that they were measured on.
    montage = "colin27_1005" if "colin27_1005" in get_builtin_montages() else "standard_1005"
    at = make_standard_montage(montage).get_positions()["ch_pos"]
    centre = np.mean([at[name] for name in ("Fpz", "T8", "Oz", "T7")], axis=0)
    # Along these axes the head is nearly a sphere. It is then flattened so that distances from the crown are kept.
    axes = np.array([(at["T8"] - at["T7"]) / 2, (at["Fpz"] - at["Oz"]) / 2, at["Cz"] - centre])
    right, front, up = np.linalg.solve(axes.T, (np.array(list(at.values())) - centre).T)
    radii = _RING * np.arctan2(np.hypot(right, front), up) / (np.pi / 2)
    flat = radii * np.exp(1j * np.arctan2(front, right))
    return {
        canonical(name): (round(float(z.real), 3), round(float(z.imag), 3)) for name, z in zip(at, flat, strict=True)
    }
