import pytest

from editor import Editor


@pytest.fixture(scope="session")
def running(tmp_path_factory):
    """One server for all, which also shows that nothing that they do ends it."""
    editor = Editor(tmp_path_factory.mktemp("workspace"))
    yield editor
    editor.stop()


@pytest.fixture
def editor(running):
    running.sent.clear()
    running.client.messages.clear()
    yield running
    for path in list(running.texts):
        running.close(path)
