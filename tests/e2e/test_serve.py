"""`serve` with firmware on ptys and TCP ports."""

import fcntl
import os
import random
import select as io
import signal
import socket
import stat
import subprocess
import termios
import threading
import time

import harness
from daemon import PATIENCE, LiveCase, Port, frame, free_tcp_port, wait_until
from harness import select

ASK_MY = frame(b"\x08\x01MY")


def ptys(*names, **radio):
    return [{"name": name, "pty": True, "radio": radio} for name in names]


def set_baud(port, speed):
    settings = termios.tcgetattr(port.fd)
    settings[4] = settings[5] = speed
    termios.tcsetattr(port.fd, termios.TCSANOW, settings)


class Ptys(LiveCase):
    def test_nodes_are_numbered_and_talk(self):
        daemon = self.serve("--nodes", 2, "-v")
        one, two = self.attach(daemon, "node1"), self.attach(daemon, "node2")
        one.write(bytes.fromhex("7E 00 09 01 63 00 02 00 0A 0D 03 04 7B"))
        self.assertEqual(one.read(7).hex(" "), "7e 00 03 89 63 00 13")
        self.assertEqual(two.read(13).hex(" "), "7e 00 09 81 00 01 28 00 0a 0d 03 04 37")
        daemon.stop()
        self.assertIn("0A 0D 03 04", daemon.output())

    def test_the_manuals_packet_sent_by_hand(self):
        page = (harness.SOURCE / "man/xbeesim-serve.1").read_text().replace("\\e", "\\")
        [command] = [line for line in page.splitlines() if line.startswith("printf")]
        daemon = self.serve("--nodes", 2, name="radios")
        subprocess.run(command, shell=True, cwd=self.dir, check=True)
        daemon.wait_for("rx", node="node2", hex="41")

    def test_all_256_byte_values_cross_untouched(self):
        daemon = self.serve({"nodes": ptys("a", "b", BD="6")})
        a, b = self.attach(daemon, "a"), self.attach(daemon, "b")
        for start in range(0, 256, 64):
            data = bytes(range(start, start + 64))
            a.write(frame(b"\x01\x00\x00\x02\x00" + data))
            self.assertEqual(b.read_frame(), b"\x81\x00\x01\x28\x00" + data)

    def test_bytes_come_no_faster_than_the_baud_rate(self):
        daemon = self.serve("--nodes", 2)
        one, two = self.attach(daemon, "node1"), self.attach(daemon, "node2")
        sent_at = time.monotonic()
        one.write(frame("01 00 0002 00" + "55" * 100))
        for count in range(1, 110):
            two.read(1)
            self.assertGreater(time.monotonic() - sent_at, (109 + count) * 10 / 9600)

    def test_a_new_client_gets_no_stale_bytes_and_the_gap_costs_no_cpu(self):
        daemon = self.serve("--nodes", 2)
        one, two = self.attach(daemon, "node1"), self.attach(daemon, "node2")
        fcntl.ioctl(two.fd, termios.TIOCEXCL)
        one.write(frame("01 00 0002 00 41"))  # left unread
        daemon.wait_for("rx", hex="41")
        two.close()
        daemon.wait_for("port", node="node2", state="disconnected")
        busy = daemon.cpu_seconds()
        one.write(frame("01 00 0002 00 42"))  # with nobody there
        daemon.wait_for("rx", hex="42")
        time.sleep(0.5)  # not a wait: the span over which a spin would show
        self.assertLess(daemon.cpu_seconds() - busy, 0.1)
        two = self.attach(daemon, "node2")
        one.write(frame("01 00 0002 00 43"))
        self.assertEqual(two.read_frame().hex(), "810001280043")

    def test_a_close_and_an_open_that_come_as_one_still_clear_stale_bytes(self):
        daemon = self.serve("--nodes", 1)
        port = self.attach(daemon, "node1")
        port.write(frame("01 01 FFFF 00 41"))
        self.open(daemon.port("node1")).close()  # a visitor, such as stty, changes nothing
        self.assertEqual(port.read(1), b"\x7e")
        daemon.wait_for("tx_status")
        daemon.process.send_signal(signal.SIGSTOP)
        os.waitpid(daemon.process.pid, os.WUNTRACED)
        port.close()
        port = self.open(daemon.port("node1"))
        daemon.process.send_signal(signal.SIGCONT)
        daemon.wait_for("port", 2, state="connected")
        port.write(ASK_MY)
        self.assertEqual(port.read_frame(), b"\x88\x01MY\x00\x00\x01")
        self.assertEqual(len(select(daemon.stop(), "port", state="disconnected")), 1)

    def test_what_a_client_wrote_before_it_left_is_sent(self):
        daemon = self.serve({"nodes": ptys("a", "b", BD="6")})
        a = self.open(daemon.port("a"))
        a.write(b"".join(frame(b"\x01\x00\x00\x02\x00" + bytes([n]) * 50) for n in range(20)))
        a.close()
        daemon.wait_for("rx", 20, node="b")

    def test_frames_that_are_read_together_are_not_sent_in_step(self):
        daemon = self.serve("--nodes", 6)
        ports = [self.attach(daemon, f"node{n + 1}") for n in range(6)]
        daemon.process.send_signal(signal.SIGSTOP)
        os.waitpid(daemon.process.pid, os.WUNTRACED)
        for n, port in enumerate(ports):
            port.write(frame(bytes([1, 1, 0, (n ^ 1) + 1, 0, n])))
        daemon.process.send_signal(signal.SIGCONT)
        for n, port in enumerate(ports):
            self.assertEqual(port.read_type(0x81)[-1], n ^ 1)

    def test_a_client_that_never_reads_holds_nobody_up(self):
        daemon = self.serve({"nodes": ptys("deaf", "other", BD="3D090")})
        deaf, other = self.attach(daemon, "deaf"), self.attach(daemon, "other")
        for _ in range(2000):
            other.write(frame("01 01 0001 00" + "55" * 100))
            self.assertEqual(other.read_frame().hex(), "890100")
            if _ % 50 == 0 and select(daemon.events(), "drop", node="deaf", reason="not_reading"):
                break
        deaf.close()
        self.assertEqual(len(select(daemon.stop(), "drop", reason="not_reading")), 1)

    def test_a_client_at_the_wrong_baud_is_garbled_and_told_once(self):
        daemon = self.serve("--nodes", 1)
        port = self.attach(daemon, "node1")
        set_baud(port, termios.B115200)
        port.write(frame("01 01 FFFF 00 41") * 2)
        self.assertRegex(daemon.wait_for("warning")["text"], "115200.*9600|9600.*115200")
        port.close()
        events = daemon.stop()
        self.assertEqual(select(events, "tx"), [])
        self.assertEqual(len(select(events, "warning")), 1)

    def test_a_client_may_follow_its_radio_to_a_new_baud(self):
        daemon = self.serve("--nodes", 1)
        port = self.attach(daemon, "node1")
        set_baud(port, termios.B9600)
        port.write(frame(b"\x08\x01BD\x06"))
        self.assertEqual(port.read_frame(), b"\x88\x01BD\x00")
        set_baud(port, termios.B57600)
        port.write(ASK_MY)
        self.assertEqual(port.read_frame(), b"\x88\x01MY\x00\x00\x01")
        self.assertEqual(select(daemon.stop(), "warning"), [])

    def test_a_flood_of_garbage_does_not_disturb_a_pair(self):
        team = {"jersey": 7, "color": "red"}
        daemon = self.serve({
            "protocol": "me218c-2014",
            "nodes": [*ptys("flood", BD="7"), {"name": "coach", "role": "coach", "with": team},
                      {"name": "player", "role": "player", "with": team}],
            "script": [{"at": "100ms", "do": "pair"}]})
        daemon.wait_for("paired", 2)
        flood, is_over = self.attach(daemon, "flood"), threading.Event()
        os.set_blocking(flood.fd, False)
        garbage = bytes(random.Random(1).choices(b"\x7e\x00\x00\x03\x01\xff\x55", k=4096))

        def pour():
            while not is_over.is_set():
                if io.select([], [flood.fd], [], 0.1)[1]:
                    os.write(flood.fd, garbage)
        pourer = threading.Thread(target=pour)
        pourer.start()
        self.addCleanup(pourer.join)
        self.addCleanup(is_over.set)
        daemon.wait_for("rx", 8, node="player", message="CTRL")
        is_over.set()
        pourer.join()
        events = daemon.stop()
        self.assertGreater(len(select(events, "bad_frame", node="flood")), 100)
        self.assertEqual(daemon.output().count("bad frame ("), 5)
        self.assertEqual(select(events, "unpaired"), [])
        times = [e["t_us"] for e in select(events, "rx", node="player", message="CTRL")]
        self.assertLess(max(b - a for a, b in zip(times, times[1:])), 250_000)


class Tcp(LiveCase):
    def connect(self, number):
        client = socket.create_connection(("127.0.0.1", number), PATIENCE)
        self.addCleanup(client.close)
        return client

    def test_clients_take_turns(self):
        number = free_tcp_port()
        daemon = self.serve({"nodes": [{"name": "a", "address": "0x2081", "tcp": number}]})
        for turn in (1, 2):
            client = self.connect(number)
            daemon.wait_for("port", turn, state="connected", path=f"127.0.0.1:{number}")
            self.assertEqual(self.connect(number).recv(1), b"", "a second client is turned away")
            client.sendall(ASK_MY)
            client.shutdown(socket.SHUT_WR)
            self.assertEqual(Port(client.fileno()).read_frame(), b"\x88\x01MY\x00\x20\x81")
            daemon.wait_for("port", turn, state="disconnected")
        with open("/proc/net/tcp", encoding="ascii") as sockets:
            self.assertIn(f" 0100007F:{number:04X} 00000000:0000 0A", sockets.read(), "on loopback")

    def test_a_port_that_is_taken_is_refused(self):
        with socket.create_server(("127.0.0.1", 0)) as taken:
            self.write("s.json", {"nodes": [{"name": "a", "tcp": taken.getsockname()[1]}]})
            self.assertIn("already in use", self.xbeesim("serve", "s.json", status=3).stderr)


class Daemon(LiveCase):
    def test_signals_flush_the_log_and_remove_the_symlinks(self):
        for how in (signal.SIGINT, signal.SIGTERM):
            daemon = self.serve("--nodes", 2, name=how.name)
            self.assertTrue(daemon.port("node2").is_char_device())
            events = daemon.stop(how)
            self.assertEqual([events[0]["event"], events[-1]["event"]], ["start", "end"])
            self.assertEqual(os.listdir(daemon.dir), [])

    def test_it_plays_on_past_the_duration(self):
        daemon = self.serve({"duration": "10ms", "nodes": [{"name": "a"}], "script": [
            {"at": "50ms", "do": "send", "node": "a", "to": "broadcast", "hex": "41"}]})
        daemon.wait_for("tx", hex="41")

    def test_a_second_daemon_is_refused_and_a_stale_one_cleaned_up(self):
        first = self.serve("--nodes", 2)
        (first.dir / "mine").symlink_to("/dev/pts/999")
        refusal = self.xbeesim("serve", "--nodes", 1, "--dir", first.dir, status=3).stderr
        self.assertIn(f"(process {first.process.pid}) is already running", refusal)
        self.assertTrue(first.port("node2").is_char_device())
        first.kill()
        second = self.serve("--nodes", 1, "--dir", first.dir, name="second")
        self.assertTrue(first.port("node1").is_char_device())
        self.assertFalse(first.port("node2").is_symlink())
        second.stop()
        self.assertEqual(os.listdir(first.dir), ["mine"])

    def test_a_file_with_a_nodes_name_is_left_alone(self):
        self.write("d/node1", "notes")
        self.assertIn("is in the way",
                      self.xbeesim("serve", "--nodes", 1, "--dir", "d", status=3).stderr)
        self.assertEqual((self.dir / "d/node1").read_text(), "notes")

    def test_the_default_directory_is_private(self):
        with subprocess.Popen([harness.XBEESIM, "serve", "--nodes", "1"], env=self.env,
                              stdout=subprocess.PIPE, text=True) as process:
            line = process.stdout.readline()
            process.terminate()
            process.stdout.read()
        self.assertRegex(line, f"^ready.*{self.dir}/xbeesim")
        self.assertEqual(stat.S_IMODE((self.dir / "xbeesim").stat().st_mode), 0o700)
        (self.dir / "xbeesim").chmod(0o777)
        self.assertIn("not yours alone", self.xbeesim("serve", "--nodes", 1, status=3).stderr)

    def test_output_that_is_unread_or_closed_does_not_stall_the_radios(self):
        for is_closed in (False, True):
            reader, writer = os.pipe()
            fcntl.fcntl(writer, fcntl.F_SETPIPE_SZ, 4096)
            daemon = self.serve({"nodes": ptys("a", BD="3D090")}, "-v", name=str(is_closed),
                                ready=False, stdout=writer)
            os.close(writer)
            (os.close if is_closed else lambda fd: self.addCleanup(os.close, fd))(reader)
            daemon.wait_for("start")
            port = self.attach(daemon, "a")
            for _ in range(40):
                port.write(frame("01 01 FFFF 00" + "55" * 100))
                self.assertEqual(port.read_frame().hex(), "890100")
            self.assertEqual(daemon.stop(status=3 if is_closed else 0)[-1]["event"], "end")

    def test_it_says_when_it_falls_behind_and_does_not_rush_to_catch_up(self):
        daemon = self.serve({"nodes": [{"name": "a"}], "script": [
            {"at": "0s", "every": "50ms", "do": "send", "node": "a", "to": "0x0002", "hex": "41"}]})
        began = daemon.wait_for("state", state="clock", value="running")
        daemon.process.send_signal(signal.SIGSTOP)
        time.sleep(0.5)  # not a wait: the time that it loses
        daemon.process.send_signal(signal.SIGCONT)
        daemon.wait_for("state", state="clock", value="behind")
        wait_until(lambda: "behind the wall clock" in daemon.output(), daemon.output)
        end = daemon.stop()[-1]
        self.assertLess(end["t_us"] / 1000, time.time() * 1000 - began["unix_ms"] - 400)

    def test_wrong_command_lines_name_the_cure(self):
        for words, cure in [((), "give a scenario"), (("--nodes", 0), "from 1 to"),
                            (("a.json", "--nodes", 2), "only one"),
                            (("--dongle", "x"), "needs --protocol"),
                            (("a.json", "--protocol", "me218c-2014"), "names its own"),
                            (("--nodes", 1, "--resume"), "--log"),
                            (("--protocol", "me218c-214", "--dongle", "x"), "did you mean")]:
            self.assertIn(cure, self.xbeesim("serve", *words, status=2).stderr)


if __name__ == "__main__":
    harness.main()
