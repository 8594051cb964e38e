"""Enough of ClickHouse's HTTP interface to run suites on chdb's one connection. It has no users or sessions."""
import importlib.util
import sys
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

# Importing the package itself would need pandas and pyarrow.
sys.path.append(importlib.util.find_spec("chdb").submodule_search_locations[0])
import _chdb

connection = _chdb.connect("data")
assert connection.query("SELECT version()", "TSV").bytes().startswith(b"24.8.")
turn = threading.Lock()

# `readonly` is among these because the shared connection could never leave it again.
NOT_SETTINGS = {"database", "default_format", "query_id", "session_id", "session_check", "wait_end_of_query", "readonly"}


def literal(text):
    return "'" + text.replace("\\", "\\\\").replace("'", "\\'") + "'"


def run(sql, parameters):
    settings = {name: value for name, value in parameters.items() if name not in NOT_SETTINGS}
    # This chdb never removes a dropped table's files, so a DROP that waits for that would not end.
    if sql.startswith("DROP "):
        sql = sql.replace(" SYNC", "")
    with turn:
        connection.query(f"USE `{parameters.get('database', 'default')}`", "Null")
        try:
            if settings:
                connection.query("SET " + ", ".join(f"{name} = {literal(value)}" for name, value in settings.items()), "Null")
            return connection.query(sql, parameters.get("default_format", "TSV")).bytes()
        finally:
            changed = connection.query("SELECT name FROM system.settings WHERE changed", "TSV").bytes().decode().split()
            if changed:
                connection.query("SET " + ", ".join(f"{name} = DEFAULT" for name in changed), "Null")


class Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        try:
            status, reply = 200, run(self.body().decode(), dict(parse_qsl(urlsplit(self.path).query)))
        except RuntimeError as error:
            status, reply = 500, str(error).encode()
        self.send_response(status)
        self.send_header("Content-Length", str(len(reply)))
        self.end_headers()
        self.wfile.write(reply)

    def body(self):
        if "Content-Length" in self.headers:
            return self.rfile.read(int(self.headers["Content-Length"]))
        chunks = []
        while size := int(self.rfile.readline(), 16):
            chunks.append(self.rfile.read(size + 2)[:-2])
        self.rfile.readline()
        return b"".join(chunks)


ThreadingHTTPServer.request_queue_size = 128
ThreadingHTTPServer(("127.0.0.1", int(sys.argv[1])), Handler).serve_forever()
