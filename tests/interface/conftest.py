import pytest

from tests.interface.command import SOURCE, command_of


@pytest.fixture(scope="session")
def run():
    with command_of(SOURCE) as run:
        yield run
