"""`ports` and boards on `serial`, through the real libserialport, inside the rig."""

import json
import os
import subprocess
import termios
import time

import harness
import rig
from daemon import frame, wait_until


def board_and_pty(port, **radio):
    return {"nodes": [{"name": "board", "address": "0x0001", "serial": str(port), "radio": radio},
                      {"name": "other", "address": "0x0002", "pty": True, "radio": {"BD": "6"}}]}


class Listing(rig.RigCase):
    def test_with_nothing_plugged_in_it_says_so(self):
        self.assertIn("No USB serial adapter", self.xbeesim("ports").stdout)
        self.assertEqual(self.xbeesim("ports", "--json").stdout, "")

    def test_adapters_show_their_ids_and_every_name_that_a_scenario_takes(self):
        self.plug(10, None, product="Odd\x1b[2Jname")
        adapter = self.plug(2, "A50285BI")
        self.assertEqual(self.xbeesim("ports").stdout.splitlines()[:4], [
            "/dev/ttyUSB2  0403:6001  FTDI FT232R USB UART",
            "    serial   usb:A50285BI",
            f"    by id    {adapter.by_id}",
            "/dev/ttyUSB10  0403:6001  FTDI Odd\\x1B[2Jname"])
        first, second = map(json.loads, self.xbeesim("ports", "--json").stdout.splitlines())
        self.assertEqual(first, {
            "path": "/dev/ttyUSB2", "usb_id": "0403:6001", "serial": "A50285BI",
            "by_id": str(adapter.by_id), "manufacturer": "FTDI", "product": "FT232R USB UART",
            "used_by": None, "permitted": True})
        self.assertIsNone(second["serial"])


class Boards(rig.RigCase):
    def test_all_256_byte_values_cross_both_ways(self):
        board = self.plug(0, "A1")
        daemon = self.serve(board_and_pty(board.path))
        other = self.attach(daemon, "other")
        for start in range(0, 256, 64):
            data = bytes(range(start, start + 64))
            board.write(frame(b"\x01\x00\x00\x02\x00" + data))
            self.assertEqual(other.read_frame(), b"\x81\x00\x01\x28\x00" + data)
            other.write(frame(b"\x01\x00\x00\x01\x00" + data))
            self.assertEqual(board.read_frame(), b"\x81\x00\x02\x28\x00" + data)
        self.assertIn("adapter: low latency", daemon.output())

    def test_a_real_port_is_not_charged_the_baud_time_again(self):
        board = self.plug(0, "A1")
        daemon = self.serve(board_and_pty(board.by_id, BD="0"))
        self.assertEqual(termios.tcgetattr(board.fd)[4], termios.B1200)
        board.write(frame("01 01 FFFF 00 41") + frame("01 02 FFFF 00" + "42" * 50))
        first, second = (daemon.wait_for("tx", nth) for nth in (1, 2))
        self.assertLess(second["t_us"] - first["t_us"], 59 * 10 / 1200 * 1e6 / 2)

    def test_the_port_follows_a_new_baud(self):
        board = self.plug(0, "A1")
        self.serve(board_and_pty(board.path))
        board.write(frame(b"\x08\x01BD\x07"))
        self.assertEqual(board.read_frame(), b"\x88\x01BD\x00")
        wait_until(lambda: termios.tcgetattr(board.fd)[4] == termios.B115200, lambda: "115200")

    def test_unplugging_loses_only_that_port_and_it_returns_under_another_name(self):
        board = self.plug(0, "A1")
        daemon = self.serve(board_and_pty("usb:A1"))
        other = self.attach(daemon, "other")
        board.unplug()
        daemon.wait_for("port", node="board", state="disconnected")
        busy = daemon.cpu_seconds()
        other.write(frame("01 01 0001 00 41"))
        self.assertEqual(other.read_frame().hex(), "890100")
        time.sleep(0.5)  # not a wait: the span over which a spin would show
        self.assertLess(daemon.cpu_seconds() - busy, 0.1)

        board = self.plug(1, "A1")
        daemon.wait_for("port", 2, node="board", state="connected")
        other.write(frame("01 02 0001 00 42"))
        self.assertEqual(board.read_frame().hex(), "810002280042")
        daemon.stop()

    def make_pty(self):
        master, slave = os.openpty()
        port = rig.Port(master)
        self.addCleanup(port.close)
        port.path = os.ttyname(slave)
        os.close(slave)
        return port

    def test_another_programs_pty_serves_and_one_that_merely_takes_its_number_does_not(self):
        board, link = self.make_pty(), self.dir / "link"
        link.symlink_to(board.path)
        daemon = self.serve(board_and_pty(link))
        board.write(frame(b"\x08\x11MY"))
        self.assertEqual(board.read_frame(), b"\x88\x11MY\x00\x00\x01")

        board.close()
        daemon.wait_for("port", node="board", state="disconnected")
        terminal = self.make_pty()
        self.assertEqual(terminal.path, board.path)
        time.sleep(0.5)  # not a wait: the span of two tries to open it
        self.assertTrue(termios.tcgetattr(terminal.fd)[3] & termios.ECHO)
        link.unlink()
        link.symlink_to(terminal.path)
        daemon.wait_for("port", 2, node="board", state="connected")


class Refusals(rig.RigCase):
    def refusal(self, port, **options):
        self.write("s.json", board_and_pty(port))
        done = self.xbeesim("serve", "s.json", "--dir", "d", "--log", "log", status=3, **options)
        self.assertEqual(os.listdir(self.dir / "d"), [])
        self.assertFalse((self.dir / "log").exists())
        return done.stderr

    def test_a_missing_port(self):
        self.plug(0, "A1")
        self.assertIn("board: /dev/ttyUSB1: no such port", self.refusal("/dev/ttyUSB1"))
        self.assertIn("(have: usb:A1)", self.refusal("usb:B2"))

    def test_what_is_no_serial_port(self):
        self.assertIn("is not a serial port", self.refusal("/dev/null"))
        self.assertIn("is not a serial port", self.refusal("s.json"))

    def test_a_serial_number_that_two_adapters_share(self):
        self.plug(0, "0001")
        self.plug(1, "0001")
        self.assertIn("(/dev/ttyUSB0, /dev/ttyUSB1)", self.refusal("usb:0001"))

    def test_a_busy_port_names_its_holder(self):
        board = self.plug(0, "A1")
        first = self.serve(board_and_pty(board.path))
        holder = f"xbeesim (process {first.process.pid})"
        self.assertIn(f"is in use by {holder}", self.refusal(board.by_id))
        self.assertIn(holder, self.xbeesim("ports").stdout)
        first.stop()
        self.open(board.path)  # as a terminal program does, with no lock
        self.assertIn(f"(process {os.getpid()})", self.refusal(board.path))

    def test_a_forbidden_port_names_the_group(self):
        self.need("setpriv")
        self.plug(0, "A1").path.chmod(0)
        self.write("s.json", board_and_pty("/dev/ttyUSB0"))
        done = subprocess.run(["setpriv", "--bounding-set=-all", "--inh-caps=-all", harness.XBEESIM,
                               "serve", "s.json"], cwd=self.dir, env=self.env, text=True,
                              capture_output=True, timeout=60, check=False)
        self.assertEqual(done.returncode, 3)
        self.assertIn("sudo usermod -aG dialout", done.stderr)


if __name__ == "__main__":
    rig.enter()
    harness.main()
