"""The console's routes, as a script meets them. The page is tested by tests/node/console.test.mjs.
"""

import http.client
import json
import re
import socket
import subprocess
from urllib.parse import parse_qs, urlsplit

import harness
from daemon import PATIENCE, LiveCase, wait_until

JSON = {"Content-Type": "application/json"}
SCENARIO = {
    "name": "Two radios",
    "nodes": [{"name": "a", "address": "0x0001"}, {"name": "b", "address": "0x0002"},
              {"name": "referee", "address": "0x0003", "role": "referee"}],
}
SEND = {"do": "send", "node": "a", "to": "b", "hex": "C0FFEE"}


class Console(LiveCase):
    def start(self, address="0", *words):
        self.daemon = self.serve(SCENARIO, "--http", address, *words)
        self.url = urlsplit(self.daemon.wait_for_line("console ").split()[1])

    def connect(self):
        connection = http.client.HTTPConnection("127.0.0.1", self.url.port, timeout=PATIENCE)
        self.addCleanup(connection.close)
        return connection

    def request(self, method, path, body=None, headers=None):
        connection = self.connect()
        connection.request(method, path, body, headers or {})
        response = connection.getresponse()
        self.addCleanup(response.close)
        return response

    def ask(self, status, method, path, body=None, headers=None):
        response = self.request(method, path, body, headers)
        text = response.read().decode()
        self.assertEqual(response.status, status, text)
        return json.loads(text) if path.startswith("/api/") else text

    def act(self, action, status=200, **headers):
        return self.ask(status, "POST", "/api/act", json.dumps(action), {**JSON, **headers})

    def await_event(self, stream, kind):
        for line in stream:
            event = json.loads(line[6:]) if line.startswith(b"data: ") else {}
            if event.get("event") == kind:
                return event
        self.fail(f"the stream ended with no {kind}")

    def test_the_routes_and_ctl_give_one_account(self):
        self.start()
        self.assertEqual(self.url.hostname, "127.0.0.1")
        self.assertEqual(self.act({"do": "cut", "nodes": ["a", "b"]})["state"], "done")
        status = self.ask(200, "GET", "/api/status")
        self.assertEqual(status["conditions"], [{"do": "cut", "nodes": ["a", "b"]}])
        from_ctl = json.loads(self.xbeesim("ctl", "--dir", "match", "status", "--json").stdout)
        self.assertEqual({**status, "t_us": 0}, {**from_ctl, "t_us": 0})
        offered = {(a["do"], a["node"]) for a in self.ask(200, "GET", "/api/actions")}
        self.assertLessEqual({("start_game", "referee"), ("cut", None)}, offered)
        self.assertIsNone(self.ask(200, "GET", "/api/protocol"))

    def test_the_manuals_example_starts_a_game(self):
        self.need("curl")
        self.start()
        manual = (harness.SOURCE / "man/xbeesim-console.7").read_text()
        command = re.search(r"^curl .*\n.*", manual, re.M)[0].replace("\\e", "\\")
        subprocess.run(command.replace("8218", str(self.url.port)), shell=True, check=True,
                       env={**self.env, "no_proxy": "*"}, capture_output=True, timeout=PATIENCE)
        self.assertEqual(self.ask(200, "GET", "/api/status")["match"]["phase"], "playing")

    def test_events_begin_with_the_past_and_last_to_the_end(self):
        self.start()
        stream = self.request("GET", "/api/events")
        self.assertEqual(stream.getheader("Content-Type"), "text/event-stream")
        self.assertEqual(self.await_event(stream, "start")["scenario"], SCENARIO)
        self.act(SEND)
        self.assertEqual(self.await_event(stream, "rx")["hex"], "C0FFEE")
        self.daemon.stop()
        self.assertTrue(self.await_event(stream, "end")["passed"])

    def test_a_wrong_request_is_explained_and_does_nothing(self):
        self.start()
        self.assertIn('"z"', self.act({**SEND, "node": "z"}, 400)["text"])
        for body in ("", "{", "[]", '"cut"', "[" * 5000, b"\xff\x00"):
            self.assertEqual(self.ask(400, "POST", "/api/act", body, JSON)["state"], "refused")
        self.ask(415, "POST", "/api/act", json.dumps(SEND), {"Content-Type": "text/plain"})
        self.ask(405, "GET", "/api/act?do=start_game")
        self.ask(405, "POST", "/api/status", "{}", JSON)
        self.ask(404, "GET", "/api/../../scenario.json")
        self.act(SEND, 403, Origin="http://other.example")
        self.act(SEND, 403, Host=f"other.example:{self.url.port}")
        self.ask(403, "GET", "/", headers={"Host": "other.example"})
        self.assertEqual(self.ask(200, "GET", "/api/status")["outcomes"], [])

    def test_a_request_may_be_as_large_as_the_limit_and_no_larger(self):
        self.start()
        body = json.dumps(SEND).ljust(16384).encode()
        self.ask(200, "POST", "/api/act", body, JSON)
        self.ask(200, "POST", "/api/act", iter([body[:9], body[9:]]), JSON)
        self.ask(413, "POST", "/api/act", body + b" ", JSON)
        self.ask(413, "POST", "/api/act", iter([body, b" "]), JSON)
        self.assertEqual(self.request("GET", "/", headers={"X-Long": "x" * 33000}).status, 431)

    def test_any_other_address_needs_the_printed_token(self):
        self.start("0.0.0.0:0")
        [token] = parse_qs(self.url.query)["token"]
        for path in ("/", "/api/status", "/api/events", "/api/status?token=" + token[::-1]):
            self.ask(401, "GET", path)
        self.act(SEND, 401)
        self.act(SEND, Authorization=f"Bearer {token}")
        self.assertIn("<title>", self.ask(200, "GET", f"/?token={token}"))

    def test_a_chosen_token_also_guards_loopback(self):
        self.env["XBEESIM_TOKEN"] = "the-same-after-a-restart"
        self.start()
        self.assertEqual(self.url.query, "token=the-same-after-a-restart")
        self.ask(401, "GET", "/api/status")

    def test_a_port_that_is_taken_is_named_with_the_cure(self):
        self.write("scenario.json", SCENARIO)
        with socket.create_server(("127.0.0.1", 0)) as holder:
            port = holder.getsockname()[1]
            done = self.xbeesim("serve", "scenario.json", "--http", port, "--log", "log", status=3)
        self.assertIn(f"127.0.0.1:{port}", done.stderr)
        self.assertIn("another port", done.stderr)
        self.assertFalse((self.dir / "log").exists())

    def test_followers_are_limited_and_one_that_leaves_makes_room(self):
        self.start()
        leaver = self.connect()
        leaver.request("GET", "/api/events")
        left = leaver.getresponse()
        self.assertEqual({self.request("GET", "/api/events").status for _ in range(31)}, {200})
        self.ask(503, "GET", "/api/events")
        self.act(SEND)
        left.close()
        leaver.close()
        newcomer = self.connect()

        def is_admitted():
            newcomer.request("GET", "/api/events")
            response = newcomer.getresponse()
            self.addCleanup(response.close)
            if response.status != 200:
                response.read()
            return response.status == 200
        wait_until(is_admitted, lambda: "room")
        self.daemon.stop()

    def test_a_stalled_client_is_cut_off_and_holds_up_nobody(self):
        self.start("0", "--log", "/dev/null")
        half_sent = socket.create_connection(("127.0.0.1", self.url.port))
        self.addCleanup(half_sent.close)
        half_sent.sendall(b"POST /api/act HTTP/1.1\r\nHost: [::1]\r\nContent-Length: 9\r\n\r\n{")
        stalled = self.request("GET", "/api/events")
        # More than the daemon keeps and the kernel buffers, together.
        flood, noise = self.connect(), {"do": "restore", "comment": "x" * 16000}
        for _ in range(800):
            flood.request("POST", "/api/act", json.dumps(noise), JSON)
            flood.getresponse().read()
        self.act(SEND)
        fresh = self.request("GET", "/api/events")
        self.assertEqual(self.await_event(fresh, "rx")["hex"], "C0FFEE")
        self.assertRaises((http.client.IncompleteRead, ConnectionError), stalled.read)


if __name__ == "__main__":
    harness.main()
