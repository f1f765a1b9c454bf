"""When a search is saved, and which files may be resumed."""

import json
import logging
import time
import zipfile
from pathlib import Path
from typing import Any

from bnbstab.errors import BackendError, BnbstabError, InputError
from bnbstab.files import PathLike, atomic_write, remove_partial_files
from bnbstab.graph import Graph
from bnbstab.search.checkpoints import core, version1, version2
from bnbstab.search.checkpoints.archive import DAMAGE, FORMAT, expect, fingerprint
from bnbstab.search.state import SearchState

_READERS = {1: version1.restore, version2.VERSION: version2.restore}
_SEARCH_TO_SAVE = 5  # with a large proof, saving must not crowd out the search
_log = logging.getLogger("bnbstab")


class Checkpointer:
    def __init__(self, path: PathLike, interval: float, question: str = "", packed_core: bytes | None = None) -> None:
        """`question` is whatever else the saved work depends on than the graph; it is empty for α."""
        self.path = Path(path)
        self._interval = interval
        self._question = question
        self._core = packed_core
        self._due = time.monotonic() + interval

    def load(self, graph: Graph) -> SearchState | None:
        """None if there is nothing to resume."""
        state = self._read(graph) if self.path.exists() else None
        remove_partial_files(self.path)
        return state

    def save_if_due(self, state: SearchState) -> None:
        if time.monotonic() >= self._due:
            self.save(state)

    def save(self, state: SearchState) -> bool:
        """A failure costs only this save: the search goes on, and the last checkpoint stays."""
        started = time.monotonic()
        try:
            self._write(state)
        except BackendError as error:
            _log.warning("%s; the previous checkpoint, if any, is kept", error)
            return False
        finally:
            self._due = time.monotonic() + max(self._interval, _SEARCH_TO_SAVE * (time.monotonic() - started))
        return True

    def _write(self, state: SearchState) -> None:
        summary = {
            "format": FORMAT,
            "version": version2.VERSION,
            "graph": fingerprint(state.graph),
            "question": self._question,
            "certified": state.proof is not None,
            "nodes": state.nodes,
            "tasks": state.tasks,
        }
        with (
            atomic_write(self.path) as file,
            zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        ):
            archive.writestr("summary.json", json.dumps(summary))
            version2.store(archive, state)
            if self._core is not None:
                archive.writestr(core.MEMBER, self._core)

    def _read(self, graph: Graph) -> SearchState:
        try:
            with zipfile.ZipFile(self.path) as archive:
                summary = json.loads(archive.read("summary.json"))
                self._check_summary(summary, graph)
                try:
                    state = _READERS[summary["version"]](archive, summary, graph)
                    state.best_set()
                except BnbstabError as error:
                    raise ValueError(error) from error
                return state
        except InputError:
            raise
        except DAMAGE as error:
            raise InputError(f"{self.path}: this is not a checkpoint, or a damaged one; it was not touched") from error
        except OSError as error:
            raise InputError(f"{self.path}: cannot read the checkpoint: {error.strerror or error}") from error

    def _check_summary(self, summary: dict[str, Any], graph: Graph) -> None:
        expect(summary["format"] == FORMAT)
        if summary["version"] not in _READERS:
            raise InputError(f"{self.path}: this checkpoint has version {summary['version']!r:.20}; update bnbstab")
        if (question := summary.get("question", "")) != self._question:
            saved = f"{question!r:.80}" if question else "the optimum"
            raise InputError(f"{self.path}: this checkpoint is for another question, {saved}; it was not touched")
        if summary["graph"] != fingerprint(graph):
            raise InputError(
                f"{self.path}: this checkpoint belongs to another graph, or other weights; it was not touched"
            )
