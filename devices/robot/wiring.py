"""Between wheels and a brick's ports, for either firmware."""

from collections.abc import Collection

from devices.robot.errors import Refusal
from devices.robot.robot import Move, Reading
from devices.robot.settings import RobotSettings
from translation import _


def motor_speeds(move: Move, settings: RobotSettings) -> dict[str, int]:
    """Percent for each motor port, with reversed motors turned round."""
    return {
        settings.left_motor: -move.left_pct if settings.left_reversed else move.left_pct,
        settings.right_motor: -move.right_pct if settings.right_reversed else move.right_pct,
    }


def reading(settings: RobotSettings, battery_pct: int | None, motors: Collection[str], sensed: float | None) -> Reading:
    """`motors` are the ports that have one. `sensed` is 1 for a press, or centimetres; None if there is no sensor."""
    found = (
        _("The brick has motors on: {}.", ", ".join(sorted(motors))) if motors else _("The brick has no motor at all.")
    )
    unplugged = [
        Refusal(
            _("The {0} motor is not plugged in to port {1}. {2}", _(side), port, found),
            _('Push its cable in at both ends, or change the setting "robot.{}_motor".', side),
        )
        for side, port in (("left", settings.left_motor), ("right", settings.right_motor))
        if port not in motors
    ]
    if settings.sensor is None:
        return Reading(battery_pct, False, tuple(unplugged))
    if sensed is None:
        unplugged.append(
            Refusal(
                _("No {0} sensor is plugged in to port {1}.", settings.sensor, settings.sensor_port),
                _('Push its cable in at both ends, or change the settings "robot.sensor" and "robot.sensor_port".'),
            )
        )
    # A sensor that has no value yet gives NaN, which must not count as clear.
    clear = sensed is not None and (sensed < 0.5 if settings.sensor == "touch" else sensed >= settings.clearance_cm)
    return Reading(battery_pct, not clear, tuple(unplugged))
