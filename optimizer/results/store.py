"""The trials of a result folder, as an Optuna study in SQLite."""

import json
import sqlite3
from contextlib import closing
from datetime import datetime
from pathlib import Path
from typing import Any, Literal

import optuna
from optuna.distributions import BaseDistribution
from optuna.storages import RDBStorage
from optuna.trial import FrozenTrial, TrialState

from optimizer.errors import EvaluationError, StudyError
from optimizer.evaluation import Evaluation
from optimizer.metrics import METRICS
from optimizer.study.study import Study

#: Version of the result folder.
FORMAT = 1

optuna.logging.set_verbosity(optuna.logging.WARNING)


def directions(study: Study) -> list[Literal["minimize", "maximize"]]:
    return ["maximize" if METRICS[name].maximize else "minimize" for name in study.objectives]


class Database(RDBStorage):
    """Opens the file itself, since a path may hold characters that a URL may not."""

    def __init__(self, path: Path) -> None:
        def connect() -> sqlite3.Connection:
            return sqlite3.connect(path, timeout=60, check_same_thread=False)

        super().__init__("sqlite:///study.db", engine_kwargs={"creator": connect})

    def close(self) -> None:
        self.remove_session()
        self.engine.dispose()


class _Appender(Database):
    """Only ever adds whole trials, so their attributes need none of Optuna's slow upserts."""

    def _set_trial_attr_without_commit(
        self, session: Any, model_cls: Any, trial_id: int, key: str, value: Any
    ) -> None:
        session.add(model_cls(trial_id=trial_id, key=key, value_json=json.dumps(value)))


class Store:
    def __init__(self, path: Path, *, searching: bool = False) -> None:
        try:
            # Optuna would add its tables to any database that it is shown.
            with closing(sqlite3.connect(path, timeout=60)) as plain:
                plain.execute("SELECT key FROM study_user_attributes")
            self.database = _Appender(path) if searching else Database(path)
            (self._study,) = self.database.get_all_studies()
            version = self._study.user_attrs["format"]
        except Exception as error:  # SQLite, SQLAlchemy, Alembic and Optuna each have their own
            raise StudyError(
                f"{path}: is damaged, or is not a notchopt result ({type(error).__name__}).\n"
                "Restore it from a copy, or run the study into another folder with --out."
            ) from error
        if version > FORMAT:
            raise StudyError(
                f"{path}: has format {version}, but this release reads results up to {FORMAT}.\n"
                "Upgrade notchopt."
            )
        self._id = self.database.get_study_id_from_name(self._study.study_name)

    @staticmethod
    def create(path: Path, study: Study, definition: dict[str, Any]) -> None:
        database = Database(path)
        made = optuna.create_study(
            storage=database, study_name=study.name, directions=directions(study)
        )
        made.set_user_attr("format", FORMAT)
        made.set_user_attr("definition", definition)
        number = database.get_study_id_from_name(study.name)
        database.set_study_system_attr(number, "study:metric_names", list(study.objectives))
        database.close()

    def recall(self, key: str) -> Any:
        return self.database.get_study_user_attrs(self._id).get(key)

    def remember(self, key: str, value: Any) -> None:
        self.database.set_study_user_attr(self._id, key, value)

    def trials(self) -> list[FrozenTrial]:
        return self.database.get_all_trials(self._id, deepcopy=False)

    def add(
        self,
        params: dict[str, Any],
        space: dict[str, BaseDistribution],
        outcome: Evaluation | EvaluationError,
        started: datetime | None,
    ) -> FrozenTrial:
        if isinstance(outcome, EvaluationError):
            why = {"feasible": False, "stage": outcome.stage, "reason": outcome.reason}
            return self._add(
                started, state=TrialState.FAIL, params=params, distributions=space, user_attrs=why
            )
        excess = {
            f"{i + 1}. {c.metric} {c.side}": -c.margin for i, c in enumerate(outcome.constraints)
        }
        site = {"governing_site": outcome.governing_site} if outcome.governing_site else {}
        objectives = self._study.system_attrs["study:metric_names"]
        return self._add(
            started,
            values=[outcome.metrics[name] for name in objectives],
            params=params,
            distributions=space,
            user_attrs={"feasible": outcome.feasible, **outcome.metrics, **site},
            constraints=excess,
            # The dashboard reads only this older form of the constraints.
            system_attrs={"constraints": list(excess.values())} if excess else {},
        )

    def add_repeat(
        self, first: FrozenTrial, params: dict[str, Any], started: datetime | None
    ) -> FrozenTrial:
        return self._add(
            started,
            state=first.state,
            values=first.values,
            params=params,
            distributions=first.distributions,
            user_attrs=first.user_attrs | {"repeat": True},
            system_attrs=first.system_attrs,
        )

    def _add(self, started: datetime | None, **fields: Any) -> FrozenTrial:
        trial = optuna.trial.create_trial(**fields)
        trial.datetime_start = started
        self.database.create_new_trial(self._id, trial)
        return trial
