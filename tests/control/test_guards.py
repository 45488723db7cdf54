"""Who may use the HTTP API, which files it shows, and how much it takes."""

import contextlib
import os
import socket

import pytest
from PIL import Image

from control_client import Api, controlled, description
from program import ovcam, serve

STALL = {"fault": "control-stall"}
EVERY_ROUTE = [(method.upper(), path.format(busid="1-1", topic="faults"))
               for path, item in description()["paths"].items()
               for method in item.keys() - {"parameters"}]


@pytest.fixture(scope="module")
def api():
    with controlled(options=["--control-host", "Bench.Example"]) as server:
        yield server.api
        assert server.api.state()["active_faults"] == []


def statuses(api, headers=(), query=""):
    return {api.request(method, path + query, '{"fault": "sccb-nack"}', headers).status
            for method, path in EVERY_ROUTE}


def exchange(api, data):
    with api.socket() as connection:
        connection.sendall(data)
        return connection.makefile("rb").read()


def test_it_is_off_by_default():
    with serve() as server:
        server.stop()
        assert server.process.stdout.read() == ""


@pytest.mark.parametrize("arguments, words", [
    (["--control", "0.0.0.0:0"], "set a token"),
    (["--control", "[::]:0"], "set a token"),
    (["--control", "0.0.0.0:0", "--control-token", ""], "not empty"),
    (["--control", "127.0.0.1:0", "--control-token", "two words"], "no space"),
    (["--control-token", "secret"], "turn it on"),
    (["--control", "8080"], "lacks a host or a port"),
    (["--control", "127.0.0.1:0", "--scene-folder", "no-such"], "no folder 'no-such'"),
])
def test_unsafe_or_wrong_options_are_refused(arguments, words):
    done = ovcam("serve", "--listen", "127.0.0.1:0", *arguments, status=2,
                 env={**os.environ, "OVCAM_CONTROL_TOKEN": ""})
    assert words in done.stderr and done.stdout == ""


def test_a_port_in_use_is_named_before_a_file_is_emptied(api, tmp_path):
    (tmp_path / "trace.jsonl").write_text("kept")
    done = ovcam("serve", "--listen", "127.0.0.1:0", "--control", f"127.0.0.1:{api.port}",
                 "--trace", tmp_path / "trace.jsonl", status=2)
    assert "--control 127.0.0.1:0" in done.stderr
    assert (tmp_path / "trace.jsonl").read_text() == "kept"


@pytest.mark.parametrize("by_flag", [True, False])
def test_a_token_is_required_of_every_route_once_it_is_set(by_flag, monkeypatch):
    monkeypatch.setenv("OVCAM_CONTROL_TOKEN", "other" if by_flag else "s3cret+/=")
    options = ["--control-token", "s3cret+/="] if by_flag else []
    with controlled(name="private name", options=options) as server:
        api = server.api
        assert statuses(api) == {401}
        for wrong in ("", "other", "s3cret", "s3cret+/=s3cret+/=", "S3CRET+/="):
            assert statuses(api, {"Authorization": f"Bearer {wrong}"}) == {401}
            assert statuses(api, query=f"?token={wrong}") == {401}
        page = api.request("GET", "/")
        assert page.headers["WWW-Authenticate"] == "Bearer" and b"private name" not in page.body
        for query in ("?token=s3cret+/=", "?token=s3cret%2B%2F%3D"):
            assert api.get("/cameras/1-1" + query)["active_faults"] == []
        api.headers = {"Authorization": "Bearer s3cret+/="}
        assert statuses(api) == {200, 404}  # there is no frame yet
        assert statuses(api, {"Origin": "http://other.example"}) == {403}
        assert statuses(api, {"Host": "other.example"}) == {403}


@pytest.mark.parametrize("header, value", [
    ("Host", "other.example"), ("Host", "other.example:{port}"), ("Host", "192.0.2.1:{port}"),
    ("Host", "127.0.0.1.other.example"), ("Host", "localhost.other.example:{port}"),
    ("Host", "127.0.0.1:{port}@other.example"), ("Host", ""),
    ("Origin", "http://other.example"), ("Origin", "null"), ("Origin", ""),
    ("Origin", "http://127.0.0.1:1"), ("Origin", "http://127.0.0.1:{port}.other.example"),
    ("Sec-Fetch-Site", "cross-site"), ("Sec-Fetch-Site", "same-site"),
])
def test_a_foreign_host_or_origin_gets_403(api, header, value):
    assert statuses(api, {header: value.format(port=api.port)}) == {403}


@pytest.mark.parametrize("host", ["localhost:{port}", "LOCALHOST", "[::1]:9000", "bench.example"])
def test_its_own_names_pass_on_any_port(api, host):
    host = host.format(port=api.port)
    assert api.get("", headers={"Host": host, "Origin": f"http://{host}"})["routes"]


def test_two_hosts_or_none_get_403(api):
    for hosts in (b"", b"Host: localhost\r\nHost: other.example\r\n"):
        reply = exchange(api, b"GET / HTTP/1.1\r\nConnection: close\r\n" + hosts + b"\r\n")
        assert reply.startswith(b"HTTP/1.1 403")


def test_scene_files_come_only_from_the_allowed_folders(tmp_path):
    for name, color in (("case/red.png", "red"), ("more/blue.png", "blue"),
                        ("case-private/secret.png", "white")):
        (tmp_path / name).parent.mkdir()
        Image.new("RGB", (32, 24), color).save(tmp_path / name)
    secret = tmp_path / "case-private/secret.png"
    (tmp_path / "case/case.yaml").write_text("name: files")
    (tmp_path / "case/link.png").symlink_to(secret)
    (tmp_path / "case/door").symlink_to(secret.parent)
    (tmp_path / "case/album").mkdir()
    (tmp_path / "case/album/1.png").symlink_to(secret)

    with serve("case/case.yaml", "--control", "127.0.0.1:0", "--scene-folder", "more",
               cwd=tmp_path) as server:
        api = Api(server.read_line())
        for name, channel in (("red.png", 0), ("blue.png", 2), (tmp_path / "case/red.png", 0),
                              ("../more/blue.png", 2)):
            api.post({"scene": str(name)})
            assert api.picture("scene")[100, 100, channel] > 250
        for name in (str(secret), "../case-private/secret.png", "link.png", "door/secret.png",
                     "door/../case-private/secret.png", "album", ".."):
            for scene in (name, {"source": "solid", "layers": [{"picture": name}]}):
                assert "allowed folders" in api.post({"scene": scene}, 400)["error"]
        there, missing = (api.post({"scene": f"../case-private/{name}.png"}, 400)["error"]
                          for name in ("secret", "secrez"))
        assert there.replace("secret", "secrez") == missing


def test_without_a_scenario_file_not_even_the_current_folder_is_allowed(tmp_path):
    Image.new("RGB", (32, 24)).save(tmp_path / "here.png")
    (tmp_path / "case.yaml").write_text("name: piped")
    for arguments in ([], ["/dev/stdin"]):
        with open(tmp_path / "case.yaml") as piped, \
                serve(*arguments, "--control", "127.0.0.1:0", cwd=tmp_path, stdin=piped) as server:
            error = Api(server.read_line()).post({"scene": "here.png"}, 400)["error"]
            assert "allowed folders" in error


def test_the_size_of_a_request_is_limited(api):
    entry = '{"light": 1}'
    api.post(entry.ljust(65536))
    assert "65536" in api.post(entry.ljust(65537), 413)["error"]
    api.post(entry.ljust(5_000_000), 413)
    chunks = (b" " * 1000 for _ in range(66))
    assert api.request("POST", "/api/v1/cameras/1-1/events", chunks).status == 413
    api.get("", 431, {"Cookie": "x" * 17000})
    api.get("", 431, {f"X-{n}": "x" * 1000 for n in range(17)})
    api.get("/" + "x" * 40000, 431)
    assert exchange(api, b"POST / HTTP/1.1\r\nContent-Length: 99999999999\r\n\r\n").startswith(
        b"HTTP/1.1 413")


@pytest.mark.parametrize("data", [b"\x16\x03\x01\x02\x00\x01\r\n\r\n", b"GET /\r\n\r\n",
                                  b"POST / HTTP/1.1\r\nContent-Length: -1\r\n\r\n"])
def test_what_is_not_http_gets_400(api, data):
    assert exchange(api, data).startswith(b"HTTP/1.1 400")


def test_pipelining_head_continue_and_a_half_closed_connection(api):
    post = b"POST /api/v1/cameras/1-1/events HTTP/1.1\r\nHost: localhost\r\nContent-Length: 8\r\n"
    with api.socket() as connection:
        connection.sendall(post + b"Expect: 100-continue\r\n\r\n")
        replies = connection.makefile("rb")
        assert replies.readline() == b"HTTP/1.1 100 Continue\r\n"
        connection.sendall(b"light: 1" + post + b"\r\nlight: 1"
                           + b"HEAD /api/v1/cameras HTTP/1.1\r\nHost: localhost\r\n\r\n")
        connection.shutdown(socket.SHUT_WR)
        rest = replies.read()
    assert rest.count(b"HTTP/1.1 200 OK") == 3 and rest.count(b'"busid"') == 2


def test_idle_connections_cannot_lock_others_out(api):
    with contextlib.ExitStack() as stack:
        events = stack.enter_context(api.events("?after=now"))
        idle = [stack.enter_context(api.socket()) for _ in range(200)]
        api.post({"light": 0.75})
        assert next(events)["light"] == 0.75
        for connection in idle[:200 - 64]:
            connection.settimeout(5)  # well before the idle limit
            assert connection.recv(1) == b""


def test_event_streams_are_limited_and_leave_room_for_requests():
    with controlled() as server:
        with contextlib.ExitStack() as stack:
            for _ in range(32):
                stack.enter_context(server.api.events())
            assert "32 event streams" in server.api.get("/events", 503)["error"]
            server.api.post(STALL)
        assert any(server.api.request("GET", "/api/v1/events").status == 200 for _ in range(1000))


def test_a_camera_keeps_only_so_many_live_entries():
    scene = "scene: {source: solid, layers: [&a {text: %s}%s]}" % ("x" * 256, ", *a" * 63)
    with controlled() as server, server.api.connection() as connection:
        for count in range(10_000):
            connection.request("POST", "/api/v1/cameras/1-1/events", scene)
            response = connection.getresponse()
            body = response.read()
            if response.status != 200:
                break
        assert response.status == 409 and f"taken {count} live entries".encode() in body
        assert len(server.api.get("/cameras/1-1/scenario")["timeline"]) == count > 100
