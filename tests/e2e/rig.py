"""A private /dev and /sys in which ptys pass for USB serial adapters.

The real libserialport runs against them, and never sees the machine's own ports. Modem lines, wire
timing and USB latency are beyond it. A test file calls enter() before anything else.
"""

import atexit
import ctypes
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from daemon import LiveCase, Port

MS_BIND = 0x1000
MS_REC = 0x4000
TTY_CLASS = Path("/sys/class/tty")
BY_ID = Path("/dev/serial/by-id")


def mount(source, target, kind="", flags=0, options=""):
    libc = ctypes.CDLL(None, use_errno=True)
    if libc.mount(bytes(Path(source)), bytes(Path(target)), kind.encode(), flags, options.encode()):
        raise OSError(ctypes.get_errno(), f"cannot mount {source} on {target}")


def bind_file(source, target):
    Path(target).touch()
    mount(source, target, flags=MS_BIND)


def replace_dev_and_sys(scratch):
    dev = scratch / "dev"
    dev.mkdir()
    mount("tmpfs", dev, "tmpfs")
    for name in ("null", "zero", "full", "urandom"):
        bind_file(f"/dev/{name}", dev / name)
    (dev / "pts").mkdir()
    mount("devpts", dev / "pts", "devpts", options="newinstance,ptmxmode=0666")
    (dev / "ptmx").symlink_to("pts/ptmx")
    mount(dev, "/dev", flags=MS_BIND | MS_REC)
    mount("tmpfs", "/sys", "tmpfs")
    TTY_CLASS.mkdir(parents=True)
    BY_ID.mkdir(parents=True)


def enter():
    """Run this script again inside the rig, or skip it where that is not allowed."""
    if "XBEESIM_RIG" in os.environ:
        replace_dev_and_sys(Path(os.environ["XBEESIM_RIG"]))
        return
    unshare = ["unshare", "--map-root-user", "--mount"]
    if not shutil.which("unshare") or subprocess.run([*unshare, "true"], check=False).returncode:
        why = "the rig needs user namespaces, which are not allowed here"
        print(f"Bail out! {why}" if os.environ.get("CI") else f"1..0 # SKIP {why}")
        sys.exit(bool(os.environ.get("CI")))
    scratch = tempfile.mkdtemp(prefix="xbeesim-rig-")
    atexit.register(shutil.rmtree, scratch, ignore_errors=True)
    subprocess.run(["cc", "-D_GNU_SOURCE", "-shared", "-fPIC", "-o", f"{scratch}/modem_lines.so",
                    Path(__file__).with_name("modem_lines.c")], check=True)
    sys.exit(subprocess.run([*unshare, sys.executable, *sys.argv], check=False,
                            env=dict(os.environ, XBEESIM_RIG=scratch)).returncode)


class Adapter(Port):
    """An FTDI adapter at /dev/ttyUSB<number>. What is read and written here is on its wire."""

    def __init__(self, number, serial, product="FT232R USB UART"):
        master, self.slave = os.openpty()
        super().__init__(master)
        name = f"ttyUSB{number}"
        self.path = Path("/dev") / name
        self.by_id = BY_ID / f"usb-FTDI_FT232R_USB_UART_{serial or number}-if00-port0"
        self.usb = Path(f"/sys/devices/usb1/1-{number + 1}")
        tty = self.usb / f"1-{number + 1}:1.0" / name / "tty" / name
        tty.mkdir(parents=True)
        (tty / "device").symlink_to(f"../../../{name}")
        facts = {"busnum": 1, "devnum": number + 2, "idVendor": "0403", "idProduct": "6001",
                 "manufacturer": "FTDI", "product": product, "serial": serial}
        for key, value in facts.items():
            if value:
                (self.usb / key).write_text(f"{value}\n")
        bind_file(os.ttyname(self.slave), self.path)
        self.by_id.unlink(missing_ok=True)
        self.by_id.symlink_to(f"../../{name}")
        (TTY_CLASS / name).symlink_to(f"../../{tty.relative_to('/sys')}")

    def unplug(self):
        if self.fd is None:
            return
        (TTY_CLASS / self.path.name).unlink()
        shutil.rmtree(self.usb)
        self.by_id.unlink(missing_ok=True)
        ctypes.CDLL(None).umount2(bytes(self.path), 2)  # MNT_DETACH
        self.path.unlink()
        os.close(self.slave)
        self.close()


class RigCase(LiveCase):
    def setUp(self):
        super().setUp()
        self.env["LD_PRELOAD"] = f"{os.environ['XBEESIM_RIG']}/modem_lines.so"
        self.env["ASAN_OPTIONS"] = self.env.get("ASAN_OPTIONS", "") + ":verify_asan_link_order=0"

    def plug(self, number, serial, **facts):
        adapter = Adapter(number, serial, **facts)
        self.addCleanup(adapter.unplug)
        return adapter
