import ast
import signal
import sys
import threading
from contextlib import closing
from pathlib import Path

import pytest

import devices.robot
from benchmarks.rigs.waiting import wait_until
from devices.errors import DeviceError, DeviceInputError
from devices.robot.connect import open_robot
from devices.robot.robot import MAX_WAIT_S, Move

pytestmark = pytest.mark.slow


def test_the_agent_is_python_3_5_and_needs_only_ev3dev2():
    source = (Path(devices.robot.__file__).parent / "ev3dev_agent.py").read_text(encoding="ascii")
    nodes = list(ast.walk(ast.parse(source, feature_version=(3, 5))))
    # Newer Pythons no longer hold the parser to 3.5 for these; and 3.5 evaluates annotations such as list[str].
    assert not [node for node in nodes if isinstance(node, ast.JoinedStr | ast.AnnAssign | ast.NamedExpr)]
    annotations = [getattr(node, field, None) for node in nodes for field in ("annotation", "returns")]
    assert all(isinstance(annotation, ast.Name | ast.Constant | None) for annotation in annotations)
    modules = {node.module.split(".")[0] for node in nodes if isinstance(node, ast.ImportFrom)}
    modules |= {alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names}
    assert modules - sys.stdlib_module_names == {"ev3dev2"}


@pytest.mark.parametrize(
    ("host", "destination"), [("brick.invalid", "robot@brick.invalid"), ("me@2001:db8::1", "me@2001:db8::1")]
)
def test_the_host_is_one_argument_after_the_end_of_options(ev3dev, robot_settings, host, destination):
    open_robot(robot_settings(f"ev3dev:{host}")).close()
    *options, separator, given, command = ev3dev.ssh_arguments
    assert (separator, given) == ("--", destination)
    assert host not in " ".join([*options, command])


@pytest.mark.parametrize("host", ["-v", "-v@brick", "me@-v", "my brick", "brick;", "$HOME", "a\nb", "a@b@c", "tuğla"])
def test_anything_but_a_host_name_never_reaches_ssh(ev3dev, robot_settings, host):
    with pytest.raises(DeviceInputError, match="not a host name"):
        open_robot(robot_settings(f"ev3dev:{host}"))
    assert ev3dev.ssh_arguments is None


@pytest.mark.parametrize(
    ("complaint", "message"),
    [
        ("robot@brick.invalid: Permission denied (publickey,password).", "maker.*need a key"),
        ("Host key verification failed.", "Log in once by hand"),
        ("ssh: Could not resolve hostname brick.invalid: Name or service not known", "was not found"),
        ("ssh: connect to host brick.invalid port 22: No route to host", "No route to host.*switched on"),
        ("ImportError: No module named 'ev3dev2'", "ev3dev-stretch"),
    ],
)
def test_each_failure_of_ssh_has_its_own_remedy(ev3dev, robot_settings, complaint, message):
    ev3dev.refuse(complaint)
    with pytest.raises(DeviceError, match=message):
        open_robot(robot_settings(ev3dev.name))


def test_a_computer_without_ssh_is_told_to_install_it(robot_settings, monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(DeviceError, match="OpenSSH"):
        open_robot(robot_settings("ev3dev:brick.invalid"))


@pytest.mark.parametrize("ending", ["input", "SIGHUP", "SIGTERM"])
def test_the_agent_stops_the_motors_as_it_ends(ev3dev, robot_settings, ending):
    robot = open_robot(robot_settings(ev3dev.name))
    robot.move(Move(30, 30, 2))
    with closing(robot._channel):  # which ends the input without sending a stop
        if ending != "input":
            ev3dev.send_signal(getattr(signal, ending))
            wait_until(lambda: ev3dev.stop_after(ev3dev.moves[0].time))
    assert ev3dev.stop_after(ev3dev.moves[0].time)


def test_a_move_held_up_in_the_network_is_not_carried_out(ev3dev, robot_settings):
    with closing(open_robot(robot_settings(ev3dev.name))) as robot:
        ev3dev.send_signal(signal.SIGSTOP)
        thaw = threading.Timer(MAX_WAIT_S + 0.4, ev3dev.send_signal, [signal.SIGCONT])
        thaw.start()
        with pytest.raises(DeviceError, match=r"held up|silent"):
            robot.move(Move(30, 30, 2))
        thaw.join()
        robot.stop()
    assert ev3dev.moves == []
