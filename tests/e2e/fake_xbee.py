"""A small XBee Series 1 for the far side of a dongle, which shares no code with xbeesim.

It answers on the master of a pty, hears nothing at the wrong baud, and can be told to misbehave in
ways that real ones have been reported to.
"""

import os
import select
import termios
import threading
import time

SPEEDS = [termios.B1200, termios.B2400, termios.B4800, termios.B9600, termios.B19200,
          termios.B38400, termios.B57600, termios.B115200]
FACTORY = {"AP": 0, "BD": 3, "MY": 0, "CH": 0x0C, "ID": 0x3332, "DH": 0, "DL": 0, "RR": 0, "RO": 3,
           "VR": 0x10EF, "HV": 0x1744, "SH": 0x0013A200, "SL": 0x407E7D11}
WIDTHS = {"MY": 2, "ID": 2, "VR": 2, "HV": 2, "BD": 4, "DH": 4, "DL": 4, "SH": 4, "SL": 4}
GUARD = 0.5  # seconds: half the real GT, since a busy machine may shorten the silence that we see


class FakeXBee:
    def __init__(self, fd, **saved):
        self.fd = fd
        self.saved = {**FACTORY, **saved}
        self.now = dict(self.saved)
        self.commands = []  # the name of each AT command obeyed
        self.sent = []  # (destination, data) of each packet put on the air
        self.on_air = lambda destination, data: None

        self.cut_short = set()  # commands whose next reply stops after four bytes
        self.before_replies = b""  # sent ahead of each AT reply
        self.withholds_status = False

        self.heard = b""
        self.heard_at = 0
        self.typing = None  # in command mode: the values that CN will apply
        self.lock = threading.RLock()
        self.stopping, self.stop_signal = os.pipe()
        self.thread = threading.Thread(target=self.listen, daemon=True)
        self.thread.start()

    def stop(self):
        if self.thread.is_alive():
            os.close(self.stop_signal)
            self.thread.join()
            os.close(self.stopping)

    def say(self, data):
        with self.lock:
            os.write(self.fd, data)

    def say_frame(self, body):
        rest = len(body).to_bytes(2, "big") + body + bytes([0xFF - sum(body) % 256])
        if self.now["AP"] == 2:
            rest = b"".join(bytes([0x7D, b ^ 0x20] if b in b"\x7e\x7d\x11\x13" else [b])
                            for b in rest)
        if self.now["AP"]:
            self.say(b"\x7e" + rest)

    def receive(self, source, data, options=0):
        self.say_frame(b"\x81" + source.to_bytes(2, "big") + bytes([0x28, options]) + data)

    def reset(self):
        with self.lock:
            self.now = dict(self.saved)
            self.say_frame(b"\x8a\x00")

    def understands_line(self):
        _, _, flags, _, _, speed, _ = termios.tcgetattr(self.fd)
        return speed == SPEEDS[self.now["BD"]] and (self.now["BD"] < 7 or flags & termios.CSTOPB)

    def listen(self):
        while self.stopping not in (ready := select.select(
                [self.fd, self.stopping], [], [], GUARD if self.heard == b"+++" else None)[0]):
            with self.lock:
                if ready:
                    self.hear(os.read(self.fd, 4096))
                else:
                    self.heard, self.typing = b"", {}
                    self.say(b"OK\r")

    def hear(self, data):
        silence, self.heard_at = time.monotonic() - self.heard_at, time.monotonic()
        if not self.understands_line():
            return
        if data == b"+++" and silence > GUARD:
            self.heard = data
        elif self.typing is not None:
            *lines, self.heard = (self.heard + data).split(b"\r")
            for line in lines:
                self.obey_typed(line.decode())
        elif self.now["AP"] == 0:
            self.sent.append((self.now["DL"], data))
        else:
            self.heard += data
            while body := self.take_frame():
                self.obey(body)

    def take_frame(self):
        self.heard = self.heard[max(self.heard.find(b"\x7e"), 0):]
        plain, rest = bytearray(), iter(enumerate(self.heard[1:], 2))
        for used, byte in rest:
            if self.now["AP"] == 2 and byte == 0x7D:
                used, byte = next(rest, (0, None))
                if byte is None:
                    break
                byte ^= 0x20
            plain.append(byte)
            if len(plain) == int.from_bytes(plain[:2], "big") + 3:
                self.heard = self.heard[used:]
                return bytes(plain[2:-1]) if sum(plain[2:]) % 256 == 0xFF else self.take_frame()
        return None

    def obey_typed(self, line):
        name, value = line[2:4], line[4:]
        self.commands.append(name)
        if name == "CN":
            self.now.update(self.typing)
            self.typing = None
        elif name not in self.now:
            return self.say(b"ERROR\r")
        elif not value:
            return self.say(b"%X\r" % self.now[name])
        else:
            self.typing[name] = int(value, 16)
        return self.say(b"OK\r")

    def obey(self, body):
        if body[0] == 0x08:
            self.obey_at(body[:4], body[2:4].decode(), body[4:])
        elif body[0] == 0x01:
            destination, data = int.from_bytes(body[2:4], "big"), body[5:]
            self.sent.append((destination, data))
            if body[1] and not self.withholds_status:
                self.say_frame(bytes([0x89, body[1], 0]))
            self.on_air(destination, data)

    def obey_at(self, head, name, value):
        self.commands.append(name)
        reply = b"\x88" + head[1:] + (b"\x00" if name in self.now or name == "FR" else b"\x02")
        if name in self.now and not value:
            reply += self.now[name].to_bytes(WIDTHS.get(name, 1), "big")
        self.say(self.before_replies)
        if name in self.cut_short:
            self.cut_short.remove(name)
            self.say(b"\x7e\x00\x05\x88")
        else:
            self.say_frame(reply)
        if name == "FR":
            self.reset()
        elif name in self.now and value:
            self.now[name] = int.from_bytes(value, "big")
