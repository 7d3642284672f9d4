"""A program, the saved models and the names of release 0.1.0 work as they did."""

from pkgutil import resolve_name

import pytest

from tests.release import names, program
from tests.release.answers import assert_as_released, models, recorded

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


@pytest.mark.parametrize("part", program.PARTS, ids=lambda part: part.__name__)
def test_the_program_gives_its_recorded_answers(part, tmp_path):
    assert_as_released(f"program/{part.__name__}", part(tmp_path))


@pytest.mark.parametrize("method", models())
@pytest.mark.usefixtures("model_error_in_scatter")
def test_a_saved_model_gives_its_recorded_answers(method):
    assert_as_released(f"models/{method}", program.stored_model(models()[method]))


@pytest.mark.parametrize("kind", names.KINDS, ids=lambda kind: kind.__name__)
def test_every_name_is_still_there(kind):
    assert sorted(set(recorded("names")[kind.__name__]) - set(kind())) == []


def test_a_new_workspace_has_every_dataset_and_an_old_one_finds_its_classes(workspace):
    released = recorded("names")
    assert set(released["catalog"]) <= set(workspace.catalog("base").keys())
    for path in released["classes"]:
        assert isinstance(resolve_name(path), type), path
