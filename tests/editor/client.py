"""An editor's side of the protocol, for a real `lrpc lsp`."""

import json
import os
import subprocess
import sys
import threading
from itertools import count
from pathlib import Path
from queue import SimpleQueue

ROOT = Path(__file__).parents[2]
CURSOR = "‸"
LONGEST_WAIT = 60


class Editor:
    def __init__(self, folder, *options, program=("-m", "lrpdsl")):
        self.process = subprocess.Popen(
            [sys.executable, *program, "lsp", *options],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | {"PYTHONPATH": str(ROOT)},
        )
        self._inbox, self._numbers = SimpleQueue(), count(1)
        self.versions, self.published = {}, []
        threading.Thread(target=self._read, daemon=True).start()
        hello = {"processId": None, "rootUri": folder.as_uri(), "capabilities": {}}
        self.capabilities = self.request("initialize", hello)["capabilities"]
        self.notify("initialized", {})

    def __enter__(self):
        return self

    def __exit__(self, *_):
        try:
            self.request("shutdown", None)
            self.notify("exit", None)
            assert self.process.wait(LONGEST_WAIT) == 0
        finally:
            self.process.kill()
            self.process.stdin.close()

    def notify(self, method, params, **more):
        body = json.dumps({"jsonrpc": "2.0", "method": method, "params": params, **more}).encode()
        self.process.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.process.stdin.flush()

    def request(self, method, params):
        self.notify(method, params, id=(number := next(self._numbers)))
        while (message := self._receive()).get("id") != number:
            pass
        assert "error" not in message, message
        return message["result"]

    def type(self, path, text):
        """Open the file with this text, or replace its text. Nothing is saved."""
        uri = _uri(path)
        document = {"uri": uri, "version": next(self._numbers)}
        if uri in self.versions:
            changes = {"textDocument": document, "contentChanges": [{"text": text}]}
            self.notify("textDocument/didChange", changes)
        else:
            opened = document | {"languageId": "lrp", "text": text}
            self.notify("textDocument/didOpen", {"textDocument": opened})
        self.versions[uri] = document["version"]

    def tell(self, event, path):
        self.notify(f"textDocument/{event}", {"textDocument": {"uri": _uri(path)}})
        if event == "didClose":
            del self.versions[_uri(path)]

    def diagnostics(self, path):
        """The next that come for the file's present text."""
        wanted = _uri(path), self.versions.get(_uri(path))
        while True:
            while self.published:
                params = self.published.pop(0)
                if (params["uri"], params.get("version")) == wanted:
                    return params["diagnostics"]
            self._receive()

    def check(self, path, text):
        self.type(path, text)
        return self.diagnostics(path)

    def ask(self, method, path, **params):
        document = {"textDocument": {"uri": _uri(path)}}
        return self.request(f"textDocument/{method}", document | params)

    def at_cursor(self, method, path, text):
        self.type(path, text.replace(CURSOR, ""))
        lines = text.partition(CURSOR)[0].split("\n")
        position = {"line": len(lines) - 1, "character": len(lines[-1].encode("utf-16-le")) // 2}
        return self.ask(method, path, position=position)

    def _receive(self):
        message = self._inbox.get(timeout=LONGEST_WAIT)
        assert message, "the server has ended"
        assert message.get("method") != "window/showMessage", message
        if message.get("method") == "textDocument/publishDiagnostics":
            self.published.append(message["params"])
        return message

    def _read(self):
        with self.process.stdout as pipe:
            while (line := pipe.readline()).startswith(b"Content-Length"):
                while pipe.readline().strip():
                    pass
                self._inbox.put(json.loads(pipe.read(int(line.split(b":")[1]))))
        self._inbox.put(None)


def marked(text, span):
    """What a range of one line covers."""
    line = text.split("\n")[span["start"]["line"]].encode("utf-16-le")
    return line[2 * span["start"]["character"] : 2 * span["end"]["character"]].decode("utf-16-le")


def edited(text, edit):
    lines, units = text.split("\n"), text.encode("utf-16-le")

    def offset(position):
        above = "".join(f"{line}\n" for line in lines[: position["line"]])
        return len(above.encode("utf-16-le")) + 2 * position["character"]

    start, end = (offset(edit["range"][side]) for side in ("start", "end"))
    return units[:start].decode("utf-16-le") + edit["newText"] + units[end:].decode("utf-16-le")


def _uri(path):
    return path if isinstance(path, str) else path.as_uri()
