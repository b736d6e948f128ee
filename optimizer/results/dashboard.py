"""The Optuna dashboard on a result folder, told which trials are feasible."""

from contextlib import closing
from pathlib import Path
from socketserver import ThreadingMixIn
from typing import Any
from wsgiref.simple_server import WSGIRequestHandler, WSGIServer, make_server

from optuna_dashboard import _app, wsgi

from optimizer.errors import StudyError
from optimizer.results.folder import DATABASE, open_to_read
from optimizer.results.winners import front
from optimizer.search.store import Database
from optimizer.search.trial import Trial

#: The dashboard has no login and can delete a study, so only this machine may reach it.
HOST = "127.0.0.1"
_USUAL_PORT = 8080


class _Server(ThreadingMixIn, WSGIServer):
    daemon_threads = True


class _QuietHandler(WSGIRequestHandler):
    def log_message(self, format: str, *args: Any) -> None:
        """The page polls all the time, and its requests would bury the address."""


def dashboard_server(folder: Path, port: int | None) -> WSGIServer:
    """A server that is bound but not yet serving. With no `port`, the usual one or any free one."""
    open_to_read(folder).close()
    database, serialize = Database(folder / DATABASE), vars(_app)["serialize_study_detail"]

    # The dashboard picks its best trials without looking at constraints, and has no hook for that.
    def with_feasible_best(study: Any, _best: Any, *rest: Any) -> Any:
        with closing(open_to_read(folder)) as store:
            rejected = store.recall("rejected") or []
        (stored,) = database.get_all_studies()
        every = database.get_all_trials(database.get_study_id_from_name(stored.study_name), False)
        light = (Trial({}, t.values, {}, t.constraints, number=t.number) for t in every)
        maximize = [direction.name == "MAXIMIZE" for direction in study.directions]
        best = front((trial for trial in light if trial.number not in rejected), maximize)
        return serialize(study, [every[trial.number] for trial in best], *rest)

    vars(_app)["serialize_study_detail"] = with_feasible_best
    app = wsgi(database)
    for candidate in (_USUAL_PORT, 0) if port is None else (port,):
        try:
            return make_server(HOST, candidate, app, _Server, _QuietHandler)
        except OSError as error:
            reason = error.strerror
    raise StudyError(f"--port: cannot listen on port {port}: {reason}.\nChoose another port.")
