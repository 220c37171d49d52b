import pytest

from nearunity.study.execution import scheduling, worker


@pytest.fixture
def computed(monkeypatch):
    """The first replication of each chunk that is computed for the study's results."""
    firsts, run_chunk = [], scheduling.run_chunk

    def watch(chunk, threads):
        firsts.append(chunk.first)
        return run_chunk(chunk, threads)

    for module in (scheduling, worker):
        monkeypatch.setattr(module, "run_chunk", watch)
    return firsts
