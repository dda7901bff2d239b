"""A mistake in a stage's declaration is an error that names it."""

import numpy as np
import pytest
import yaml
from helpers import make_study, mokola, results_of

import mortflow
from mortflow.base import paths
from mortflow.demography import constants
from mortflow.engine import declarations, flags
from mortflow.engine.columns import Labels
from mortflow.engine.declarations import STAGES, Declaration
from mortflow.engine.declared_keys import DeclarationError

VALID = yaml.safe_load((paths.PACKAGE / "stages/previous_birth.yaml").read_text(encoding="utf-8"))
METHOD = VALID["methods"]["previous_birth"]


@pytest.mark.parametrize(
    ("change", "said"),
    [
        ({"need": ["children"]}, r"there is no `need`\. Did you mean needs"),
        ({"needs": "children"}, "needs: give a value of type list"),
        ({"needs": ["children or parent twice"]}, "Did you mean parents twice"),
        ({"theme": "child"}, "theme: there is no `child`"),
        ({"reads": ["previous_birth"]}, "Did you mean previous_births"),
        ({"takes": ["fertility.link"]}, "Did you mean fertility.links"),
        ({"takes": ["one_census.links"]}, "of the later theme deaths"),
        ({"methods": {"m": METHOD | {"sumary": []}}}, "methods, m: there is no `sumary`"),
        ({"methods": {"m": {"place": 1}}}, "add the key `about`"),
        ({"errors": [{"method": "m", "own": 0.1, "source": "s", "basis": ""}]}, "there is no `m`"),
    ],
)
def test_a_mistake_is_named_with_its_place(tmp_path, change, said):
    (path := tmp_path / "new.yaml").write_text(yaml.safe_dump(VALID | change))
    with pytest.raises(DeclarationError, match=f"new.yaml.*{said}"):
        declarations.check_names("new", Declaration.read(path))


def test_every_stage_has_a_declaration():
    assert {path.stem for path in paths.PACKAGE.glob("stages/[a-z]*.py")} == set(STAGES)


def test_check_says_what_a_method_still_needs(tmp_path):
    said = mortflow.check(make_study(tmp_path, population=mokola("population")))
    assert "preston_bennett: needs population twice" in said
    assert "best_estimate: needs " in said and "death_distribution: needs deaths" in said


def test_a_method_whose_points_have_no_errors_is_not_left_out_in_silence(tmp_path):
    rows = (paths.CONSTANTS / "best_estimate_errors.csv").read_text().splitlines()
    (tmp_path / "errors.csv").write_text("\n".join(r for r in rows if "orphanhood" not in r))
    settings = {"best_estimate": {"errors": "errors.csv"}}
    results = results_of(tmp_path, settings, children=mokola("children"), parents=mokola("parents"))
    assert "no row for `orphanhood`" in results.said("unused_evidence")


def test_there_may_be_any_number_of_flags(monkeypatch):
    codes = [f"flag_{number}" for number in range(200)]
    monkeypatch.setattr(flags, "RANK", {code: rank for rank, code in enumerate(codes)})
    labels = Labels()
    rows = np.full(2, labels.code(""), np.int32)
    for code in reversed(codes):
        flags.add(rows, np.array([True, code == "flag_150"]), code, labels)
    assert [labels.texts[row] for row in rows] == [";".join(codes), "flag_150"]
    assert flags.any_of(rows, ["flag_199"], labels).tolist() == [True, False]


@pytest.mark.parametrize("age", [1, 2, 3, 5])
def test_a_level_is_found_for_the_age_asked(age):
    west, sex, level = constants.family("west"), np.arange(3), np.full(3, 12.5)
    dying = 1 - west.childhood(sex, level)[:, [1, 2, 3, 5].index(age)]
    assert west.level_of_dying(0, age, sex, dying) == pytest.approx(level)


def test_an_age_that_the_model_tables_lack_is_refused():
    with pytest.raises(ValueError, match="no age 4"):
        constants.family("west").level_of_dying(0, 4, np.arange(1), np.full(1, 0.1))
