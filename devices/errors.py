"""Faults of a device. Each message names the cause and the remedy."""


class DeviceError(Exception):
    """A device failed. The command exits with 1."""


class DeviceInputError(Exception):
    """The user named or set up a device wrongly. The command exits with 2."""


class DeviceExtraError(DeviceInputError):
    """The device needs an extra that is not installed. The command adds how to install it."""

    def __init__(self, message: str, extra: str) -> None:
        super().__init__(message)
        self.extra = extra
