"""A client of the HTTP API, which holds every reply against docs/openapi.yaml."""

import collections
import contextlib
import functools
import http.client
import io
import json
import re
import socket

import jsonschema
import numpy as np
import yaml
from PIL import Image

from playing import playing
from program import ROOT
from serial_client import serial_camera

PATIENCE = 60
Reply = collections.namedtuple("Reply", "status headers body")


@functools.cache
def description():
    return yaml.load((ROOT / "docs/openapi.yaml").read_text(), yaml.CSafeLoader)


def resolved(node):
    if "$ref" not in node:
        return node
    return functools.reduce(dict.get, node["$ref"].split("/")[1:], description())


def check_described(method, target, reply):
    operations = [item[method.lower()] for path, item in description()["paths"].items()
                  if re.fullmatch(re.sub(r"{\w+}", "[^/]+", path), target.partition("?")[0])
                  and method.lower() in item]
    if operations:
        responses = operations[0]["responses"]
        response = resolved(responses.get(str(reply.status), responses["default"]))
    elif reply.status >= 400:
        response = description()["components"]["responses"]["Error"]
    else:
        return
    schema = response["content"][reply.headers["Content-Type"].partition(";")[0]].get("schema")
    if schema:
        jsonschema.Draft202012Validator(
            {**schema, "components": description()["components"]}).validate(reply.body)


class Api:
    def __init__(self, announcement):
        found = re.fullmatch(r"control on (http://127\.0\.0\.1:(\d+)/)", announcement)
        assert found, announcement
        self.url, self.port = found[1], int(found[2])
        self.headers = {}

    def connection(self):
        return contextlib.closing(
            http.client.HTTPConnection("127.0.0.1", self.port, timeout=PATIENCE))

    def socket(self):
        return socket.create_connection(("127.0.0.1", self.port), PATIENCE)

    def request(self, method, target, body=None, headers=()):
        with self.connection() as connection:
            connection.request(method, target, body, {**self.headers, **dict(headers)})
            response = connection.getresponse()
            kind = response.headers["Content-Type"]
            body = b"" if kind == "text/event-stream" else response.read()
        reply = Reply(response.status, response.headers,
                      json.loads(body) if body and kind == "application/json" else body)
        check_described(method, target, reply)
        return reply

    def get(self, path, status=200, headers=()):
        reply = self.request("GET", "/api/v1" + path, headers=headers)
        assert reply.status == status, reply.body
        return reply.body

    def post(self, entry, status=200, busid="1-1", headers=()):
        body = entry if isinstance(entry, (str, bytes)) else json.dumps(entry)
        reply = self.request("POST", f"/api/v1/cameras/{busid}/events", body, headers)
        assert reply.status == status, reply.body
        return reply.body

    def state(self, busid="1-1"):
        return self.get(f"/cameras/{busid}")

    def picture(self, name, busid="1-1"):
        return np.asarray(Image.open(io.BytesIO(self.get(f"/cameras/{busid}/{name}.png"))), int)

    @contextlib.contextmanager
    def events(self, query="", headers=()):
        """The stream's messages, each as its data with the keys `_id` and `_type`."""
        def messages(response):
            fields = {}
            for line in response:
                key, _, value = line.decode().rstrip("\n").partition(": ")
                fields[key] = value
                if line == b"\n":
                    if "data" in fields:
                        yield {**json.loads(fields["data"]), "_id": int(fields.get("id", 0)),
                               "_type": fields.get("event", "message")}
                    fields = {}

        with self.connection() as connection:
            connection.request("GET", "/api/v1/events" + query, None, dict(headers))
            with connection.getresponse() as response:
                assert response.status == 200
                yield messages(response)


@contextlib.contextmanager
def controlled(*timeline, options=(), port=0, **keys):
    """As playing(), and the server has an `api`."""
    with playing(*timeline, options=("--control", f"127.0.0.1:{port}", *options), **keys) as server:
        server.api = Api(server.read_line())
        yield server


@contextlib.contextmanager
def controlled_serial(*arguments, **options):
    with serial_camera("--control", "127.0.0.1:0", *arguments, **options) as camera:
        camera.api = Api(camera.read_line())
        yield camera
