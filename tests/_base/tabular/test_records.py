import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ongamelearn._base.tabular.options import ReadOptions
from ongamelearn._base.tabular.records import Records
from ongamelearn.games import InputError

LOG = "kick,dive,goal\nL,R,1.5\nR,R,\nL,L,-2\n"


def check(source, **reading):
    kick, goal = Records(source, ReadOptions(**reading), expected=["kick", "goal"]).columns(["kick", "goal"])
    positions, names = kick.names()
    assert (positions.tolist(), names) == ([0, 1, 0], ("L", "R"))
    np.testing.assert_array_equal(goal.numbers(), [1.5, np.nan, -2])
    assert goal.empty().tolist() == [False, True, False]


@pytest.mark.parametrize(
    "content",
    [
        LOG,
        LOG.encode("utf-16"),
        LOG.replace(",", ";").replace(".", ","),
        LOG.replace(",", " "),
        LOG.replace("\n", ",\r\n,,\r\n"),
        "Penalties, by side, 2020\nExported,today\n\n" + LOG,
        '"kick" "dive" "goal"\n"1" "L" "R" 1.5\n"2" "R" "R" ""\n"3" "L" "L" -2\n',
        'kick,dive,goal,note\nL,R,1.5,"hard,\nlow, and, so, in"\nR,R,,"a\n\n2"\nL,L,-2,\n',
        LOG.replace("L,L", "kick,dive,goal\nL,L"),
    ],
)
def test_a_messy_log_reads_like_a_clean_one(saved, content):
    check(saved(content))


def test_a_frame_and_a_workbook_read_like_the_text(saved, tmp_path):
    frame = pd.read_csv(saved(LOG))
    frame.to_excel(tmp_path / "log.xlsx", index=False, startrow=2, startcol=1)
    for source in (frame, frame.convert_dtypes(), tmp_path / "log.xlsx"):
        check(source)


def test_rows_that_r_numbered_without_quotation_marks(saved):
    with pytest.warns(UserWarning, match="row numbers"):
        (goal,) = Records(saved("kick goal\n1 L 5\n2 R 7\n"), expected=["goal"]).columns(["goal"])
    assert goal.numbers().tolist() == [5, 7]


def test_spellings_are_merged_and_reported(saved):
    with pytest.warns(UserWarning, match="'Kick' for 'kick'"):
        (kick,) = Records(saved("Kick ,x\nleft,1\nLeft,1\nLeft,1\n,1\n1,1\n1.0,1\n'=1+1,1\n")).columns(
            ["kick"]
        )
    with pytest.warns(UserWarning, match="'left' as 'Left', '1.0' as '1'"):
        positions, names = kick.names()
    assert (positions.tolist(), names) == ([0, 0, 0, -1, 1, 1, 2], ("Left", "1", "=1+1"))
    assert kick.row_numbers.tolist() == [2, 3, 4, 5, 6, 7, 8]


def test_another_column_in_use_settles_the_decimal_mark(saved):
    assert Records(saved("a;b\n1.200;0,5\n")).columns(["a", "b"])[0].numbers().tolist() == [1200]
    with pytest.warns(UserWarning, match="--decimal comma"):
        Records(saved("a;time\n1.200;14.30\n")).columns(["a", "time"])[0].numbers()


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (LOG + "L,L,0,5\n", "Row 5 has 4 cells"),
        (LOG + '"L,L,1\nR,R,1\n', "Row 5 has a cell that never ends"),
        ('kick,goal,note\nL,1,"big\nR,3,ok\nR,1,"big\nL,4,ok', "Row 2 has a quotation mark.*row 4"),
        ('kick,goal,note\nL,1,wet\nR,3,"\nR,1,"\n', "Row 3 .*ditto"),
        ('kick,dive,goal\nL,L,1\n",R,3\n",L,1\n', "Row 3 .*ditto"),
        (LOG.replace("goal", "goals"), "Did you mean 'goals'"),
        (LOG.replace("dive", "goal"), "2 columns are called"),
        ("\n", "is empty"),
    ],
)
def test_faults_are_named(saved, content, message):
    with pytest.raises(InputError, match=message):
        Records(saved(content)).columns(["goal"])


CELLS = st.sampled_from(
    ["a", " b", "b ", "", " ", "1", "x", '"q"', '"r,s"', '"t""u"', 'v"', '"', "é", "NA", "#c"]
)
LINES = st.lists(
    st.lists(CELLS, min_size=3, max_size=3) | st.lists(CELLS, max_size=4), min_size=1, max_size=4
)


@settings(max_examples=300)
@given(LINES, st.sampled_from(["\n", "\r\n", "\r"]), st.sampled_from(["", "title\n\n"]))
def test_the_quick_parser_agrees_with_the_careful_one_or_declines(saved, lines, end, title):
    text = title + end.join(["x,y,z", *["1,2,3"] * 101, *map(",".join, lines)])
    table = Records(saved(text), expected="xz")
    if quick := table._read_plain([2, 0]):
        np.testing.assert_equal(quick, table._read([2, 0]))


def test_a_clean_file_takes_the_quick_parser(saved):
    assert Records(saved('"x","y"\r\n"a",1\r\n"b",2\r\n'))._read_plain([0, 1])[0][0].distinct == ["a", "b"]
