"""Open a result folder for a run, never over someone else's files, or to read it."""

import io
import json
import os
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout
from ruamel.yaml import YAML

from optimizer.errors import StudyError
from optimizer.files import PARTIAL, replacing
from optimizer.metrics import METRICS
from optimizer.results.names import DATABASE, STUDY
from optimizer.search.store import Store
from optimizer.study import schema
from optimizer.study.study import Study
from optimizer.study.values import lower
from optimizer.study.variables import flatten

_LOCK = ".lock"


@contextmanager
def open_for_run(folder: Path, study: Study) -> Iterator[Store]:
    """The store of a new folder, or of one that holds this same study. One run at a time."""
    if folder.exists() and not (folder / DATABASE).is_file() and not _is_unused(folder):
        raise StudyError(
            f"{folder}: already exists, and is not a result folder. Nothing was changed.\n"
            "Name a new or empty folder with --out."
        )
    try:
        folder.mkdir(parents=True, exist_ok=True)
        lock = FileLock(folder / _LOCK).acquire(timeout=0)
    except Timeout:
        raise StudyError(
            f"{folder}: another run is using this folder.\nWait for it, or name another with --out."
        ) from None
    except OSError as error:
        raise StudyError(
            f"{folder}: cannot be written: {error.strerror}.\nName another folder with --out."
        ) from None
    with lock:
        for left in folder.glob(f"{PARTIAL}*"):
            left.unlink(missing_ok=True)
        if not (folder / DATABASE).exists():
            with replacing(folder / DATABASE) as scratch:
                Store.create(scratch, study, _definition(study))
        store = Store(folder / DATABASE)
        try:
            _check_same(folder, store, study)
            _check_method(folder, store, study.search)
            if study.file.resolve() != (folder / STUDY).resolve():
                with replacing(folder / STUDY) as scratch:
                    scratch.write_text(_as_run(study), encoding="utf-8")
            yield store
        finally:
            store.close()


def _is_unused(folder: Path) -> bool:
    """Empty, but for what a run that was killed as it began may have left."""
    return folder.is_dir() and all(n.startswith((_LOCK, PARTIAL)) for n in os.listdir(folder))


def with_stored_sampler(folder: Path, study: Study) -> Study:
    """A study that names no sampler goes on with its folder's, whatever the default is now."""
    if "sampler" in (study.document.get("search") or {}) or not (folder / DATABASE).is_file():
        return study
    with closing(Store(folder / DATABASE)) as store:
        method = store.recall("method")
    if not method:
        return study
    return replace(study, search=study.search.model_copy(update={"sampler": method.split()[1]}))


def open_to_read(folder: Path) -> Store:
    if not (folder / DATABASE).is_file():
        raise StudyError(
            f"{folder}: is not a result folder: it has no {DATABASE}.\n"
            "Name the folder that `optimize run` wrote."
        )
    return Store(folder / DATABASE)


def _definition(study: Study) -> dict[str, Any]:
    """All that decides what a stored trial means, by dotted path, as JSON gives it back."""
    keys = [*schema.Design.model_fields, "constraints"]
    named = (*study.objectives, *(limit.metric for limit in study.constraints))
    keys += ["tolerances"] * any(METRICS[name].worst_of for name in named)
    values = dict(flatten({key: study.document[key] for key in keys if study.document.get(key)}))
    return dict(json.loads(json.dumps(values | {"objectives": study.objectives})))


def changes_from(store: Store, study: Study) -> str:
    """A line for each value in which a study differs from that of the stored trials."""
    stored, given = store.recall("definition"), _definition(study)
    return "".join(
        f"  {path}: {stored.get(path, 'not given')!s:.60} -> {given.get(path, 'not given')!s:.60}\n"
        for path in stored | given
        if lower(stored.get(path)) != lower(given.get(path))
    )


def _check_same(folder: Path, store: Store, study: Study) -> None:
    if changes := changes_from(store, study):
        raise StudyError(
            f"{folder}: holds the results of a different study. Nothing was changed.\n"
            f"{changes}Name a new folder with --out, or give the study another name."
        )


def _check_method(folder: Path, store: Store, search: schema.Search) -> None:
    """Another seed or sampler on a full folder would add nothing, and seem to confirm it."""
    before = store.recall("method")
    if before not in (None, search.method) and (count := len(store)) >= search.trials:
        raise StudyError(
            f"{folder}: already has {count} trials, from {before}. Nothing was changed.\n"
            "Name a new folder with --out for a separate search, or add to these with --trials."
        )
    if before != search.method:
        store.remember("method", search.method)


def _as_run(study: Study) -> str:
    """The study, with its format, its material's constants and its search spelled out."""
    document = {"format": schema.FORMAT} | study.document | {"search": study.search.model_dump()}
    text, yaml = io.StringIO(), YAML()
    yaml.dump(document, text)
    return text.getvalue()
