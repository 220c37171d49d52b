"""Whether a folder holds this very study, and under which definitions it goes on."""

import uuid
from collections.abc import Iterable
from dataclasses import replace

from nearunity._base.diagnostics import Diagnostic, diagnostic
from nearunity._base.errors import InputError, InputTypeError, NearUnityWarning
from nearunity.simulation.custom import CustomProcess
from nearunity.study import revisions
from nearunity.study.checkpoint.folder import FORMAT_VERSION, Folder, Manifest
from nearunity.study.checkpoint.identity import first_difference, study_identity
from nearunity.study.checkpoint.recheck import changed_methods, changed_processes, sample_of
from nearunity.study.chunks import Chunk, Tally, chunks_of
from nearunity.study.design import Scenario, require_truth


def check_trust(trust: object, scenarios: list[Scenario]) -> set[str]:
    if not isinstance(trust, Iterable):
        raise InputTypeError(f"trust is {trust!r}; give a method's label, or a list of labels.")
    trusted = [trust] if isinstance(trust, str) else [str(label) for label in trust]
    labels = [entry.label for entry in scenarios[0].entries]
    labels += dict.fromkeys(s.label for s in scenarios if isinstance(s.process, CustomProcess))
    for label in trusted:
        if label not in labels:
            known = ", ".join(map(repr, labels))
            raise InputError(f"trust names {label!r}, but the labels are {known}.")
    return set(trusted)


class Checkpoint:
    """`open` comes before `load` and `save`."""

    def __init__(self, path: object) -> None:
        self._folder = Folder(path)
        stored = self._folder.manifest
        self.seed: int | None = stored.study["seed"] if stored else None
        self.revision = stored.revision if stored else revisions.REVISION
        self.notices: list[Diagnostic] = []  # to be told before the work starts
        self._changed: dict[str, str] = {}
        if self.revision > revisions.REVISION:
            raise InputError(
                f"{self._folder} holds results of revision {self.revision}, and this nearunity "
                f"gives revision {revisions.REVISION}. Upgrade nearunity, or use a new folder."
            )

    def open(
        self,
        asked: list[Scenario],
        seed: int,
        *,
        reps: int,
        sized: bool,
        trusted: set[str],
        threads: int,
    ) -> list[Scenario]:
        """The scenarios to run. Unless the user `sized` the chunks, they keep the stored size."""
        folder, stored = self._folder, self._folder.manifest
        if stored is None:
            require_truth(asked)
            self._start(asked, seed)
            return asked
        if not sized:
            sizes = dict(zip(stored.study["n"], stored.study["chunk_size"], strict=True))
            asked = [
                replace(scenario, chunk_size=sizes.get(scenario.n, scenario.chunk_size))
                for scenario in asked
            ]
        self._require_same_study(stored, asked, seed)
        scenarios = revisions.scenarios_under(self.revision, asked)
        if differences := revisions.differences(self.revision, asked):
            self._notice(
                "earlier-definitions",
                f"{folder} was made with revision {self.revision} of the results, and keeps its "
                f"definitions: {'; '.join(differences)}. For those of revision "
                f"{revisions.REVISION}, use a new folder.",
            )
        if revisions.has_wrong_intervals(self.revision, asked):
            fault = f"{folder} holds half-life intervals that cover too little"
            if any(folder.load(chunk) is None for chunk in chunks_of(scenarios, reps)):
                self.revision = revisions.REVISION
                self._folder = folder.inner(f"revision-{self.revision}")
                self._notice(
                    "recomputed",
                    f"{fault}. They are kept, but not used: every replication is computed again, "
                    f"into {self._folder}.",
                )
                return self.open(
                    scenarios, seed, reps=reps, sized=True, trusted=trusted, threads=threads
                )
            self._notice(
                "outdated-results",
                f"{fault}. These results are the stored ones. For corrected ones, ask for more "
                "replications, or use a new folder.",
            )
        if not all(scenario.is_built_in for scenario in asked):
            foreign = {entry.label for entry in asked[0].entries if not entry.is_built_in}
            chunks = folder.first_pass(scenarios)
            current = self.revision == revisions.REVISION
            if current and not any(sample_of(folder, chunks)):
                # Nothing shows who started it, and that run may be about to save a chunk.
                self._start(asked, seed)
            self._changed = changed_processes(folder, chunks, trusted)
            if self._changed:
                raise self._refusal("")
            # A function that calls nearunity changes with the revision, and perhaps on few series.
            # So whole chunks are compared; and what it stored can be read even if they differ.
            self._changed = changed_methods(folder, chunks, foreign - trusted, not current, threads)
            if current and self._changed:
                raise self._refusal("")
        return scenarios

    def _notice(self, code: str, text: str) -> None:
        self.notices.append(diagnostic(code, text, category=NearUnityWarning))

    def _start(self, scenarios: list[Scenario], seed: int) -> None:
        nonce = "" if all(scenario.is_built_in for scenario in scenarios) else uuid.uuid4().hex
        identity = study_identity(scenarios, seed, FORMAT_VERSION, {})
        self._folder.start(Manifest(FORMAT_VERSION, self.revision, identity, nonce))

    def _require_same_study(self, stored: Manifest, asked: list[Scenario], seed: int) -> None:
        identity = study_identity(asked, seed, stored.version, stored.study)
        if identity["order"] == revisions.order_under(self.revision, stored.study["order"]):
            identity["order"] = stored.study["order"]  # the same rule, by today's name
        if difference := first_difference(stored.study, identity):
            raise InputError(f"{self._folder} belongs to a different study: {difference}")

    @property
    def changed_methods(self) -> list[Diagnostic]:
        """To be told of a study that was read whole."""
        stored = (
            f"The results are the stored ones, from {self._folder} as revision {self.revision} "
            "made it; for this method's own, use a new folder."
        )
        return [
            diagnostic("changed-method", f"{reason}. {stored}", category=NearUnityWarning)
            for reason in self._changed.values()
        ]

    def _refusal(self, remark: str) -> InputError:
        return InputError(
            f"{self._folder} belongs to a different study: {'; '.join(self._changed.values())}. "
            f"{remark}Use a new folder. If the function is the same, and draws its own random "
            f"numbers, pass trust={list(self._changed)!r}."
        )

    def load(self, chunk: Chunk) -> list[Tally] | None:
        """None if the chunk is to be computed."""
        tallies = self._folder.load(chunk)
        if tallies is None and any(e.label in self._changed for e in chunk.scenario.entries):
            raise self._refusal(
                f"A function that calls nearunity may have changed since revision {self.revision} "
                "of the results. A finished study still opens with its own reps, but nothing can "
                "be added. "
            )
        return tallies

    def save(self, chunk: Chunk, tallies: list[Tally], release: str) -> None:
        self._folder.save(chunk, tallies, release)
