"""Bad input is refused with its place and its cure."""

import gzip

import openpyxl
import pytest
from helpers import MOKOLA, make_study, mokola, problems_of, results_of
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from mortflow import InputError, check
from mortflow.inputs import limits

CHILDREN = mokola("children").to_csv(index=False)
ROW = "male,25-29,238,100,8\n"


def changed(row):
    return CHILDREN.replace(f"\n{ROW}", f"\n{row}")


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (changed("male,25-29,238,many,8\n"), ['row 4, column ever_born: "many" is not a number']),
        (changed("male,25-29,238,100,\n"), ["row 4, column dead: the cell is empty"]),
        (changed("male,25-29,238,100,101\n"), ["row 4, column dead: 101 is more than the 100"]),
        (changed("male,25-29,238,100,-8\n"), ["row 4, column dead: -8 is negative"]),
        (changed("male,25-29,0,100,8\n"), ["row 4, column ever_born", "0 women"]),
        (changed("male,25-29,238,100,8%\n"), ["row 4, column dead"]),
        (changed("mael,25-29,238,100,8\n"), ['row 4, column sex: "mael" is not a sex']),
        (changed(",25-29,238,100,8\n"), ["row 4, column sex: the cell is empty"]),
        (changed("male,late twenties,238,100,8\n"), ["row 4, column age", "is not an age"]),
        (changed("male,25-30,238,100,8\n"), ["row 4, column age", "overlap 30-34 on row 5"]),
        (changed("male,25-29,1,238,100,8\n"), ["row 4: it has more figures than the header"]),
        (changed('male,"25-29,238,100,8\n'), ["row 4", "quotation mark"]),
        (changed(ROW * 2), ["row 5, column age: age 25-29 repeats row 4"]),
        (changed(""), ["row 4, column age: the age group 25-29 is missing"]),
        (CHILDREN.replace("male,45-49,96,198,22\n", ""), ["row 7", "45-49 is missing after"]),
        (
            CHILDREN.replace("96,206,10", "96,x,y"),
            ["row 15, column ever_born", "row 15, column dead"],
        ),
        ("Title\n\n\n" + changed("male,25-29,238,many,8\n"), ["row 7, column ever_born"]),
        (CHILDREN.replace("dead", "lost"), ["the column dead is missing", "columns: {dead:"]),
        (
            CHILDREN.replace("women", "CEB").replace("ever_born", "born"),
            ["could each be the ever_born"],
        ),
        (
            CHILDREN.replace("female", "M").replace("male", "H"),
            ['"M" could be male or female', "sexes:"],
        ),
        (CHILDREN.replace("female", "1").replace("male", "0"), ['"1" could be male or female']),
        (
            "sex;age;women;ever_born;dead\nmale;15-19;1.200;1.100;1.000",
            ['"1.200" could have decimals', "decimal:"],
        ),
        ("age,women,CEB boys,CEB girls,dead\n15-19,90,5,4,1", ["the columns for boys are only"]),
        ("age,women,ever_born,dead\n15-19,950,20,1\n20-24,1.200,300,20", ['"1.200" could have']),
        ("Women, in thousands\n" + CHILDREN, ["thousands: true"]),
        (
            "date,age,women,ever_born,dead\n03/04/2006,15-19,9,3,1",
            ["row 2, column date", "day_first"],
        ),
        (
            "round,age,women,ever_born,dead\n2060,15-19,9,3,1",
            ['round "2060" has no date', "Did you mean 2006?"],
        ),
        ("", ["it is empty"]),
        ("sex,age,women,ever_born,dead\n", ["no figures"]),
        (b"\x00\x01\x02\x03binary" * 50, ["not a text file"]),
        (b"PK\x03\x04broken", ["not a readable workbook"]),
        (b"PAR1broken", ["not a readable parquet"]),
        (gzip.compress(CHILDREN.encode())[:-20], ["cannot be read"]),
    ],
    ids=lambda value: value[0][:40] if isinstance(value, list) else "",
)
def test_a_bad_table_is_refused_with_its_place(tmp_path, content, expected):
    said = problems_of(make_study(tmp_path, children=content))
    assert said.startswith("children.csv")
    assert ("age group" in said) == ("age group" in expected[0] or "missing after" in expected[-1])
    for words in expected:
        assert words in said


@pytest.mark.parametrize(
    ("kind", "content", "expected"),
    [
        (
            "sisters",
            "age,respondents,sisters,maternal_deaths\n25-29,10,20,21",
            "row 2, column maternal_deaths: 21 is more",
        ),
        (
            "births",
            "age,women,ever_born,births\n25-29,0,0,3",
            "row 2, column births: 3 cannot be reported by 0 women",
        ),
        (
            "parents",
            "age,proportion_alive\n15-19,0.9\n20-24,0.8\n25-29,1.2",
            "row 4, column proportion_alive",
        ),
        ("rates", "age,rate\n60-64,25", "per: 1000"),
        ("indices", "indicator,value\n5q0,89", "per: 1000"),
        ("indices", "indicator,value\n5q1,0.1", "Did you mean 5q0?"),
        ("population", "ward,age,population\nA,0-4,1\nB,0-4,2", '`columns: {region: "ward"}`'),
    ],
)
def test_impossible_figures_are_named_by_row(tmp_path, kind, content, expected):
    assert expected in problems_of(make_study(tmp_path, **{kind: content}))


def test_every_problem_is_listed_at_once(tmp_path):
    children = changed("male,25-29,238,many,8\n").replace("96,206,10", "96,6,10")
    study = make_study(
        tmp_path,
        children=children,
        parents="age,alive\n15-19,1",
        population=tmp_path / "populaton.csv",
    )
    (tmp_path / "population.csv").write_text("")
    lines = problems_of(study).splitlines()
    assert len(lines) == 4
    assert "Did you mean population.csv?" in "".join(lines)


def test_on_error_skip_sets_the_bad_row_aside_and_goes_on(tmp_path):
    children = CHILDREN.replace("96,206,10", "96,6,10")
    results = results_of(tmp_path, {"on_error": "skip"}, children=children)
    assert "row 15, column dead" in results.said("bad_row", sex="female", age=45)
    assert results.rows(sex="female", age=45).empty
    assert results.value(sex="female", age=40, indicator="q") > 0


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        (
            "family: west",
            "famly: west",
            'line 16: "famly" is not a known key of settings. Did you mean family?',
        ),
        ("family: west", "family: wset", "Did you mean west?"),
        ("mother: 26", "mother: 260", "Give an age from 15 to 60"),
        ("mother: 26", "mother: .nan", "Give an age from 15 to 60"),
        ("family: west", "family: west\n  family: north", 'line 17: "family" is given twice'),
        ("family: west", "child_trend: {project_to: [later]}", '"later", which is not a round'),
        ("family: west", "death_distribution: {ages: [55, 15]}", "the youngest first"),
        ("family: west", "age_adjustment: {growth_rate: {male: 3.1}}", "0.03 for 3%"),
        ("standard: african", "standard: afrikan", "Did you mean african?"),
        ("children: children", "childen: children", "Did you mean children?"),
        ("name: mokola", "name: ../elsewhere", "cannot be a folder's"),
        ("name: mokola", "format_version: 2", "the version that this release reads"),
        ("2007.0", "soon", 'the date of round "2006"'),
        ("settings:", "regions: {Mokla: {family: north}}\nsettings:", "Did you mean Mokola?"),
        ("settings:", "regions: {Mokola: {on_error: skip}}\nsettings:", "cannot differ by region"),
        ("  family", "\tfamily", "line 16: this is not valid YAML"),
        ("family: west", "family: " + "[" * 30 + "]" * 30, "nests more than 20 deep"),
        ("family: west", "family: &a [*a]", "nests more than 20 deep"),
    ],
    ids=lambda value: value[:30],
)
def test_a_bad_study_file_is_refused_with_its_line(tmp_path, old, new, expected):
    for path in MOKOLA.iterdir():
        (tmp_path / path.name).write_text(
            path.read_text().replace(old, new) if path.suffix == ".yaml" else path.read_text()
        )
    assert expected in problems_of(tmp_path / "study.yaml")


@pytest.mark.parametrize(
    ("limit", "content", "expected"),
    [
        ("TABLE_BYTES", CHILDREN, "it holds more than the limit"),
        (
            "UNPACKED_TABLE_BYTES",
            gzip.compress(CHILDREN.encode()),
            "it unpacks to more than the limit",
        ),
        ("TABLE_ROWS", CHILDREN, "pass the limit"),
    ],
    ids=["size", "unpacked size", "rows"],
)
def test_files_past_the_limits_are_refused(tmp_path, monkeypatch, limit, content, expected):
    monkeypatch.setattr(limits, limit, 10)
    assert expected in problems_of(make_study(tmp_path, children=content))


def test_a_stray_cell_far_away_is_refused_before_the_sheet_is_laid_out(tmp_path):
    book = openpyxl.Workbook()
    book.active["A1"], book.active["XFD1048576"] = "age", 1
    book.save(tmp_path / "far.xlsx")
    assert "XFD1048576" in problems_of(make_study(tmp_path, children=tmp_path / "far.xlsx"))


def test_two_sheets_that_could_be_the_table_need_a_choice(tmp_path):
    book = openpyxl.Workbook()
    for sheet in (book.active, book.create_sheet("Other")):
        sheet.append(["age", "population"])
        sheet.append([0, 5])
    book.save(tmp_path / "two.xlsx")
    assert "`sheet:`" in problems_of(make_study(tmp_path, population=tmp_path / "two.xlsx"))


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture], max_examples=150)
@given(
    st.sampled_from(["children", "parents", "population", "differentials", "published"]),
    st.lists(
        st.tuples(
            st.floats(0, 1),
            st.integers(0, 12),
            st.sampled_from([*',;"\n\t-+.%0 9é', "", "Total", "..", "1e99"]),
        ),
        min_size=1,
        max_size=4,
    ),
    st.sampled_from(["stop", "skip"]),
)
def test_a_mangled_table_is_read_or_refused_but_never_crashes(tmp_path, kind, edits, on_error):
    text = (MOKOLA / f"{kind}.csv").read_text()
    for place, length, insert in edits:
        at = int(place * len(text))
        text = text[:at] + insert + text[at + length :]
    try:
        assert "Will run" in check(make_study(tmp_path, {"on_error": on_error}, **{kind: text}))
    except InputError as error:
        assert f"{kind}.csv" in str(error) or "study.yaml" in str(error)
