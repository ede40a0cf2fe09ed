"""As much of the Hugging Face hub as a download needs, on loopback."""

import hashlib
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import NamedTuple


class Request(NamedTuple):
    method: str
    path: str
    agent: str


class MockHub(ThreadingHTTPServer):
    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.files, self.requests = {}, []
        self.faults = {}  # by repository: a status, "cut" or "damaged"
        threading.Thread(target=self.serve_forever, args=[0.01], daemon=True).start()

    def add(self, source, files):
        for name, data in files.items():
            parts = source.repository, "resolve", source.revision, source.subfolder, name
            self.files["/" + "/".join(filter(None, parts))] = data

    def __exit__(self, *_):
        self.shutdown()
        self.server_close()


class _Handler(BaseHTTPRequestHandler):
    def answer(self):
        hub, (repository, _, rest) = self.server, self.path[1:].partition("/resolve/")
        hub.requests.append(Request(self.command, self.path, self.headers.get("User-Agent", "")))
        data, fault = hub.files.get(self.path), hub.faults.get(repository)
        if data is None or isinstance(fault, int):
            self.send_error(404 if data is None else fault)
            return
        self.send_response(200)
        self.send_header("X-Repo-Commit", rest.partition("/")[0])
        self.send_header("ETag", f'"{hashlib.sha256(data).hexdigest()}"')
        self.send_header("Content-Length", str(len(data)))
        self.end_headers()
        if self.command == "GET":
            self.wfile.write({"cut": data[: len(data) // 2], "damaged": bytes(len(data))}.get(fault, data))

    do_GET = do_HEAD = answer

    def log_message(self, *_):
        pass
