import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

from cellspan import InputError
from cellspan.reading import download
from reading.files import assert_same, clean, read, text_of

SERIES = clean()
BODY = text_of(SERIES).encode()


@pytest.fixture
def serve(tmp_path, monkeypatch):
    """Starts a server on loopback that gives these answers in turn."""
    answers = []

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            answer = answers.pop(0)
            if answer == "silence":
                return time.sleep(1)
            body = b"<html>Sign in</html>" if answer == "page" else BODY
            self.send_response(answer if isinstance(answer, int) else 200)
            self.send_header("Content-Length", str(len(body)))
            self.end_headers()
            return self.wfile.write(body[:2_000] if answer == "half" else body)

    monkeypatch.setenv(download.FOLDER_VARIABLE, str(tmp_path))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setattr(download, "PAUSES_S", (0, 0, 0, 0))
    monkeypatch.setattr(download, "TIMEOUT_S", 0.5)
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield lambda *some: answers.extend(some) or f"http://127.0.0.1:{server.server_port}/f.csv"
        server.shutdown()
    assert not answers


def test_it_retries_and_then_fetches_no_more(serve):
    url = serve(503, "half", "silence", 200)
    assert_same(read(url), SERIES)
    assert_same(read(url), SERIES)


@pytest.mark.parametrize(
    ("answers", "words"), [([404], "404"), (["half"] * 4, "connection"), (["page"], "web page")]
)
def test_a_failure_leaves_nothing_behind(serve, tmp_path, answers, words):
    with pytest.raises(InputError, match=f"could not be downloaded.*{words}"):
        read(serve(*answers))
    assert not list(tmp_path.iterdir())


def test_the_limit_on_a_download(serve, tmp_path, monkeypatch):
    monkeypatch.setattr(download, "MAX_BYTES", 1_000)
    with pytest.raises(InputError, match="over the limit of 1,000 bytes"):
        read(serve(200))
    assert not list(tmp_path.iterdir())
