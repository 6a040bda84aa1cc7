"""The requests that the page makes, each answered from the session."""

import mimetypes
import time
from collections.abc import Awaitable, Callable
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any, Literal

from fastapi import APIRouter, Body, Depends, FastAPI, Request
from fastapi.responses import Response
from fastapi.staticfiles import StaticFiles

from heatshift.errors import Fault, InputError
from heatshift.report.drawing import asset, plotly_script, to_json
from heatshift.report.outputs import json_text
from heatshift.scenario.io.document import MAX_DEPTH
from heatshift.scenario.io.examples import examples
from heatshift.scenario.io.loading import load_model
from heatshift.scenario.io.values import plain
from heatshift.scenario.paths import DOCUMENTS, beside
from heatshift.scenario.root import Scenario
from heatshift.studio import answers, studies
from heatshift.studio.archive import archive
from heatshift.studio.changes import Change
from heatshift.studio.demand import demand_of
from heatshift.studio.folder import TABLES, inner_document
from heatshift.studio.paths import Data, with_value
from heatshift.studio.plan import PlanFile, Planning, plan_of
from heatshift.studio.project import Conflict, OpenScenario
from heatshift.studio.reading import options_among, reading
from heatshift.studio.session import Session
from heatshift.studio.trial import trial
from heatshift.studio.vocabulary import vocabulary
from heatshift.studio.workbench import Origin, Shown, Workbench
from heatshift.studio.worker import Cancelled

_SCRIPT = "text/javascript"
_SHOWN = "x-scenario"  # the header in which a tab names the scenario that it shows
_TAB = "x-tab"  # and that in which it names itself


async def _session(request: Request) -> Session:
    return request.app.state.session


async def _workbench(request: Request) -> Workbench:
    return request.app.state.session.workbench(request.headers.get(_SHOWN, ""))


Own = Annotated[Session, Depends(_session)]
Here = Annotated[Workbench, Depends(_workbench)]


async def _origin(request: Request, here: Here) -> Origin:
    return Origin(request.headers.get(_TAB, ""), here.id, here.project.path.name, time.time_ns() // 10**6)


Asker = Annotated[Origin, Depends(_origin)]
Text = Annotated[str, Body(embed=True)]
Flag = Annotated[bool, Body(embed=True)]

routes = APIRouter(prefix="/api")


def application(session: Session) -> FastAPI:
    for suffix, kind in ((".js", _SCRIPT), (".css", "text/css")):  # the Windows registry may say otherwise
        mimetypes.add_type(kind, suffix)
    app = FastAPI(openapi_url=None)
    app.state.session = session
    app.include_router(routes)
    files, plotly = StaticFiles(directory=Path(__file__).parent / "page", html=True), plotly_script()

    @app.get("/plotly.js")
    def plotly_js(request: Request) -> Response:
        return files.file_response(plotly, plotly.stat(), request.scope)

    app.add_api_route("/charts.js", lambda: Response(asset("charts.js"), media_type=_SCRIPT))
    app.mount("/", files)
    app.add_exception_handler(InputError, _answering(lambda error: {"faults": list(map(vars, error.faults))}))
    app.add_exception_handler(Conflict, _answering(lambda error: {"conflict": str(error)}))
    for failure in (OSError, RuntimeError):
        app.add_exception_handler(failure, _answering(lambda error: {"faults": [vars(Fault(str(error)))]}))
    return app


def _answering(content: Callable[[Any], dict[str, Any]]) -> Callable[[Request, Exception], Awaitable[Response]]:
    """Wrong input is an answer like any other, which the page shows."""

    async def handler(request: Request, error: Exception) -> Response:
        return _json(content(error))

    return handler


def _json(content: dict[str, Any] | str) -> Response:
    text = content if isinstance(content, str) else json_text(content)
    return Response(text.encode(errors="replace"), media_type="application/json")


def _unless_cancelled(work: Callable[[], Response]) -> Response:
    try:
        return work()
    except Cancelled:
        return _json({"cancelled": True})


@routes.get("/setup")
def setup(session: Own, request: Request) -> Response:
    """A tab that shows nothing yet gets the scenario that was opened last."""
    if not session.workbenches:
        return _json(vocabulary() | {"project": None, "pinned": None})
    shown = session.workbenches.get(request.headers.get(_SHOWN, "")) or session.workbench()
    return _json(vocabulary() | shown.state())


@routes.get("/state")
def state(here: Here) -> Response:
    return _json(here.state())


@routes.get("/starts")
def starts(session: Own) -> Response:
    root = session.folder.root
    found = {name: inner_document(root / name) for name in session.folder.listing(root, DOCUMENTS)}
    scenarios = {name: own.data for name, own in found.items() if own and {"units", "demand"} <= own.data.keys()}
    files = {name: str(data.get("name", "")) for name, data in scenarios.items()}
    offered = {name: own.description for name, own in examples().items() if own.command == "run"}
    return _json({"folder": str(root), "files": files, "examples": offered})


@routes.post("/open")
def open_project(session: Own, request: Request, example: Text = "", file: Text = "") -> Response:
    """An example, a scenario in the project folder, or the present one again from its file."""
    folder = session.folder
    if example:
        project = OpenScenario.from_example(folder, example)
    elif not file:
        present = session.workbench(request.headers.get(_SHOWN, "")).project
        project = OpenScenario.from_file(folder, present.folder.checked(present.path))
    elif file in folder.listing(folder.root, DOCUMENTS):
        project = OpenScenario.from_file(folder, folder.root / file)
    else:
        raise InputError(f"There is no scenario {file} in the project folder.")
    return _json(session.open(project).state())


@routes.post("/edit")
def edit(here: Here, changes: Annotated[list[Change], Body()], gesture: Text = "") -> Response:
    here.edit(changes, gesture)
    return _json(here.state())


@routes.post("/do/{action}")
def do(here: Here, action: Literal["undo", "redo", "pin", "unpin", "restore"]) -> Response:
    with here.lock:
        if action == "pin":
            here.pin()
        elif action == "unpin":
            here.pinned = None
        elif action == "restore":
            here.project.edit(here.pinned["data"] if here.pinned else here.project.data)
        else:
            getattr(here.project, action)()
    return _json(here.state())


@routes.post("/save")
def save(here: Here, name: Text = "", overwrite: Flag = False) -> Response:
    with here.lock:
        here.project.save(name.strip(), overwrite=overwrite)
    return _json(here.state())


@routes.post("/run")
def run(session: Own, here: Here, wanted: answers.Wanted) -> Response:
    def work() -> Response:
        document, stamp = here.snapshot()
        if session.live.progress:  # a fault need not wait until a slow run has been stopped
            session.live.cancel()
            load_model(Scenario, document)
        content, figures = session.live.call(answers.answer, document, stamp, wanted)
        here.shown = {"data": document.data, "figures": figures}
        return _json(content)

    return _unless_cancelled(work)


@routes.post("/demand")
def demand(session: Own, here: Here) -> Response:
    with session.reading:
        return _json(to_json(demand_of(here.snapshot()[0])))


@routes.get("/progress")
async def progress(session: Own) -> Response:
    task = {"task": session.task, "origin": session.origin._asdict() if session.task and session.origin else None}
    return _json({"live": session.live.progress, "background": session.background.progress} | task)


@routes.post("/cancel/{worker}")
async def cancel(session: Own, worker: Literal["live", "background"]) -> Response:
    getattr(session, worker).cancel()
    return _json({})


@routes.post("/study")
def study(session: Own, here: Here, origin: Asker, asked: studies.Study) -> Response:
    """One that is cancelled gives what it has so far, and goes on from there if it is asked for again."""
    asked.check()

    def work() -> Response:
        document, stamp = here.snapshot()
        with session.in_background(asked.kind, origin) as worker:
            try:
                made = worker.call(studies.carry_out, document, stamp, asked, origin)
            except Cancelled:
                made = worker.call(studies.so_far, document, stamp, asked, origin)
            here.studies[asked.kind] = shown = Shown(origin, *made)
        return _json(shown.content)

    return _unless_cancelled(work)


@routes.post("/effort")
def effort(session: Own, here: Here, asked: studies.Study) -> Response:
    asked.check()
    with session.reading:
        return _json(studies.effort(load_model(Scenario, here.snapshot()[0]), asked))


@routes.post("/plan")
def plan(session: Own, here: Here, origin: Asker, asked: Planning) -> Response:
    def work() -> Response:
        with session.in_background("plan", origin) as worker:
            here.studies["plan"] = shown = Shown(origin, *worker.call(plan_of, *here.snapshot(), asked, origin))
        return _json(shown.content)

    return _unless_cancelled(work)


@routes.get("/study/{kind}")
def last_study(here: Here, kind: str) -> Response:
    return _json(here.studies[kind].content if kind in here.studies else {})


@routes.post("/download/{kind}")
def download(
    session: Own,
    here: Here,
    origin: Asker,
    kind: Literal["report", "workbook", "zip"] | studies.Kind | PlanFile,
    made: int | None = None,
) -> Response:
    """`made` is the time of the study that the tab shows."""

    def content() -> bytes | str:
        if kind in ("report", "workbook"):
            make = answers.report if kind == "report" else answers.spreadsheet
            with session.in_background(kind, origin) as worker:
                return worker.call(make, *here.snapshot())
        if kind == "zip":
            return archive(here.project)
        for shown in (own for own in list(here.studies.values()) if kind in own.downloads):
            if made not in (None, shown.origin.time):
                raise InputError("Another tab has made this anew.", "Look at the new result before you download it.")
            return shown.downloads[kind]
        raise InputError("This study has not been run.")

    return _unless_cancelled(lambda: Response(content(), media_type="application/octet-stream"))


@routes.get("/files")
def files(here: Here) -> Response:
    return _json({"files": here.project.folder.listing(here.project.path.parent, TABLES)})


@routes.put("/files")
async def upload(here: Here, name: str, request: Request) -> Response:
    if not name.lower().endswith(TABLES):
        raise InputError(f"{name} is not a data file that the studio takes.", f"These are {', '.join(TABLES)}.")
    return _json({"file": here.project.folder.add(here.project.path.parent, name, await request.body()).name})


@routes.post("/discard")
def discard(here: Here, file: Text) -> Response:
    """Take back an upload that was never used. No other file is removed."""
    with here.lock:
        here.project.discard(beside(here.project.path.parent, file))
    return _json({})


@routes.post("/read")
def read(here: Here, file: Text, options: Annotated[Data, Body()], zone: Text, key: Text = "") -> Response:
    path = here.project.folder.checked(beside(here.project.path.parent, file))
    return _json(to_json(reading(path, options_among(options), zone, key)))


@routes.post("/try")
def try_file(
    session: Own,
    here: Here,
    path: Annotated[list[str], Body(min_length=1, max_length=MAX_DEPTH)],
    value: Annotated[Data, Body()],
    way: Annotated[int, Body()] = 0,
) -> Response:
    """What would come of a file's `value` at `path`. Nothing is changed."""
    document, value = here.snapshot()[0], plain(value)
    here.project.folder.files_of(replace(document, data=with_value(document.data, path, value)))
    with session.reading:
        return _json(trial(document, tuple(path), value, way))
