import pytest

from tests.runs.test_experiments import PLAN


@pytest.fixture
def plan(tmp_path):
    def write(text=PLAN):
        (tmp_path / "plan.toml").write_text(text)
        return "plan.toml"

    return write
