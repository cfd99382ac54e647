import bz2
import csv
import gzip
import io
import lzma
import random
import sys
import zipfile

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from monitor._errors import InputError
from monitor.sources import ReadOptions, read
from monitor.sources._tables import _line_table
from tests.sources.logs import T0, lines, random_rows, rows_of

ROWS = [("José", "bob", T0 - 9), *random_rows(30)]
HEADER = "source,target,time\n"
CLEAN = HEADER + lines(ROWS)


def zipped(text):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("export/log.csv", text)
        archive.writestr("__MACOSX/export/._log.csv", b"\0\5\26\7")
    return packed.getvalue()


FORMS = {
    "bom": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-be"),
    "windows-1252": CLEAN.encode("cp1252"),
    "decomposed accents": CLEAN.replace("é", "e\u0301"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "semicolons": CLEAN.replace(",", ";"),
    "tabs": CLEAN.replace(",", "\t"),
    "bars": CLEAN.replace(",", "|"),
    "aligned": lines(((f" {a:10}", b, f"\t{time} ") for a, b, time in ROWS), " "),
    "padded": CLEAN.replace(",", " , "),
    "quoted after spaces": HEADER + lines(((a, f' "{b}"', f' "{time}"') for a, b, time in ROWS)),
    "upper case": " FROM , To ,Sent At (UTC)\n" + lines(ROWS),
    "unknown names": "wer,wem,wann\n" + lines(ROWS),
    "no header": lines(ROWS),
    "time first": lines((time, a, b) for a, b, time in ROWS),
    "row numbers": lines((number, *row) for number, row in enumerate(ROWS)),
    "row numbers of R": HEADER + lines((number, *row) for number, row in enumerate(ROWS, 1)),
    "another kind of source": "source,from,to,time\n" + lines(("web", *row) for row in ROWS),
    "reversed": "time,target,source\n" + lines(row[::-1] for row in ROWS),
    "title": "Forum export, all boards\nMade,2024-03-01\n\n" + CLEAN,
    "comments": "# made by hand\n#\n" + lines(ROWS[:5], " ") + "# more\n" + lines(ROWS[5:], " "),
    "commented header": "# time target source\n" + lines((row[::-1] for row in ROWS), " "),
    "excel's hint": "sep=;\n" + CLEAN.replace(",", ";"),
    "blank rows": "\n" + CLEAN.replace("\n", "\n\n  \n,,\n", 3),
    "empty last field": CLEAN.replace("\n", ",\n"),
    "empty last field below the header": HEADER + lines(ROWS).replace("\n", ",\n"),
    "joined files": CLEAN + CLEAN,
    "no final newline": CLEAN.rstrip(),
    "text with line breaks": "text," + HEADER + lines(('"a,\n""b""\n# c"', *row) for row in ROWS),
    "gzip": gzip.compress(CLEAN.encode()),
    "bzip2": bz2.compress(CLEAN.encode()),
    "xz": lzma.compress(CLEAN.encode()),
    "zip": zipped(CLEAN),
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("block", [100, 1 << 20])
def test_every_way_of_writing_a_table_gives_the_same_rows(write, monkeypatch, form, block):
    monkeypatch.setattr(_line_table, "BLOCK_BYTES", block)
    assert rows_of(write("log", FORMS[form])) == set(ROWS)


@pytest.mark.parametrize("header", [HEADER, ""])
@pytest.mark.parametrize(
    "names",
    [
        ["#general", "a#b", "# 1 fan", "%x"],
        ["Lee, Ann", 'Bob "B" Ray', "O'Neil", "x^y"],
        ["NA", "null", "NaN", "None"],
        ["007", "7", "7.0", "+7"],
        ["1234567890123456789", "1234567890123456788", "1234567890123456787", "1234567890123456786"],
    ],
)
@pytest.mark.parametrize("separator", ",\t")
def test_names_are_kept_as_written(write, header, names, separator):
    rows = [(a, b, T0 + index) for index, (a, b) in enumerate(zip(names, names[1:] + names[:1], strict=True))]
    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerows(rows)
    assert rows_of(write("log.csv", header.replace(",", separator) + text.getvalue())) == set(rows)


NAMES = st.text('ab#%,;"\n\t |é', max_size=5).map(lambda middle: f"x{middle}y")


@settings(max_examples=60)
@given(st.lists(st.tuples(NAMES, NAMES), max_size=8), st.sampled_from(",;\t"), st.booleans())
def test_whatever_the_csv_module_writes_is_read_back(tmp_path_factory, pairs, separator, quote_all):
    rows = [("p", "q", T0), *((a, b, T0 + index) for index, (a, b) in enumerate(pairs) if a != b)]
    path = tmp_path_factory.mktemp("csv") / "log.csv"
    with path.open("w", newline="", encoding="utf-8") as stream:
        writer = csv.writer(stream, delimiter=separator, quoting=int(quote_all))
        writer.writerows([("source", "target", "time"), *rows])
    assert rows_of(path) == set(rows)


def test_each_lost_row_is_counted_with_a_first_example_and_its_line(write):
    faults = f'a,a,{T0}\n\n,b,{T0}\na,b,31/02/2024\na,b,0\nx[bot],b,{T0}\na,b,c,{T0}\n"a,b,{T0}\n'
    path = write("forum.csv", "from,to,sent\n" + faults + lines(ROWS))
    log = read(path)
    assert len(log.interactions) == len(ROWS)
    assert log.tally.rows == len(ROWS) + 7
    assert log.tally.skipped["malformed"] == 2
    assert {reason: text.removeprefix(f"{path} ") for reason, text in log.tally.examples.items()} == {
        "self": 'line 2: "a" is both source and target',
        "missing_member": "line 4: the source is empty",
        "bad_time": 'line 5: "31/02/2024" in column "sent" is not a date',
        "absurd_time": 'line 6: "0" in column "sent" is too far in the past or the future',
        "bot": 'line 7: "x[bot]" is a bot',
        "malformed": f'line 8: "a,b,c,{T0}" does not have 3 fields',
    }


@pytest.mark.parametrize(
    "columns", ["-,target,source,time", "source=c,target=b,time=d", "source=3,target=2", "c,b,d"]
)
def test_the_user_may_name_columns_by_position_or_by_name(write, columns):
    path = write("log.csv", "a,b,c,d\n" + lines((1, b, a, time) for a, b, time in ROWS))
    assert rows_of(path, columns=tuple(columns.split(","))) == set(ROWS)


@pytest.mark.parametrize(
    ("content", "columns", "message"),
    [
        ("", "", "is empty"),
        (HEADER, "", "has no rows"),
        (CLEAN, "source=sorce", 'no column "sorce" .did you mean "source"'),
        (CLEAN, "source,target,-,time", "has 3 columns"),
        (CLEAN, "source,tagret,time", 'unknown role "tagret"'),
        (CLEAN, "source,source,time", "twice"),
        (CLEAN, "time,source,target", "31 of 31 records are unreadable"),
        (CLEAN + "a,b,never\n" * 40, "", 'line 33: "never" in column "time" is not a date'),
        ("target,time\n" + lines(row[1:] for row in ROWS), "", "cannot tell the source"),
        (lines(row[1:] for row in ROWS), "", "cannot tell the source"),
        (lines((*row, row[2] + 5 * 10**7) for row in ROWS), "", "more than one column could be the time"),
        ("Dear all,\nthis is not a log of any kind.\nNor is this line here.\nBye\n", "", "running text"),
        (f"id,parent,time\n1,,{T0}\n2,1,{T0}\n", "", "cannot tell the source"),
        ('// ours\n[\n {\n  "from": "a",\n  "to": "b"\n }\n]', "", "line 1 is not JSON"),
        (HEADER + f"a,a,{T0}\n", "", "no interactions; every record was skipped"),
        (random.Random(0).randbytes(5_000), "", "is not .* text"),
        (gzip.compress(CLEAN.encode())[:-20], "", "cut short"),
        (b"7z\xbc\xaf\x27\x1c", "", "unpack it first"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_what_cannot_be_read_is_refused_with_its_cause(write, content, columns, message):
    with pytest.raises(InputError, match=message):
        rows_of(write("log.csv", content), columns=tuple(filter(None, columns.split(","))))


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(InputError, match=r"nothing\.csv: no such file"):
        read(tmp_path / "nothing.csv")


def test_another_code_page_is_read_when_named(write):
    path = write("log.csv", f"Аня,Боря,{T0}\n".encode("cp1251"))
    with pytest.raises(InputError, match="--encoding"):
        read(path)
    assert rows_of(path, encoding="cp1251") == {("Аня", "Боря", T0)}


def test_one_stray_byte_does_not_garble_the_rest_of_its_line(write):
    path = write("log.csv", "Zoë,Jos".encode() + f"é,{T0}\n".encode("cp1252"))
    assert rows_of(path) == {("Zoë", "José", T0)}
    assert "Windows-1252" in read(path).tally.notes[0]


def test_a_folder_a_pattern_and_standard_input_are_read(write, tmp_path, monkeypatch):
    write("parts/a.csv", "target,source,time\n" + lines((b, a, time) for a, b, time in ROWS[:9]))
    write("parts/b.csv", lines((b, a, time) for a, b, time in ROWS[9:]))  # as `split` leaves it
    write("parts/c.csv", "")
    write("parts/README.md", "Our log.")
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(gzip.compress(CLEAN.encode()))))
    assert rows_of(tmp_path / "parts") == rows_of(tmp_path / "*" / "*.csv") == rows_of("-") == set(ROWS)


def test_a_third_column_is_a_weight_or_a_time_as_its_values_show(write):
    pairs = [(index % 9, index % 7 + 2) for index in range(50)]

    def third(values):
        return read(
            write("log", lines(((*pair, value) for pair, value in zip(pairs, values, strict=True)), " "))
        )

    assert not third([1, 5] * 25).timed
    assert third(range(0, 50_000, 1_000)).timed
    with pytest.raises(InputError, match="times or weights"):
        third([90_000, 20_000] * 25)


def test_undirected_rows_are_one_interaction(write):
    log = read(write("log.csv", f"a,b,{T0}\nb,a,{T0}\n"), ReadOptions(undirected=True))
    assert (len(log.interactions), log.interactions.directed, log.tally.candidates) == (1, False, 2)


def test_whole_numbers_that_pandas_wrote_as_floats_are_the_same_members(write):
    path = write("log.csv", f"{HEADER}1,2.0,{T0}\n2,1.0,{T0}\n3,,{T0}\n")
    assert rows_of(path) == {("1", "2", T0), ("2", "1", T0)}


def test_a_cell_with_several_addresses_reaches_each(write):
    path = write("log.csv", f'{HEADER}a@x.example,"Lee, B <B@x.example>; c@x.example",{T0}\n')
    assert {target for _, target, _ in rows_of(path)} == {"b@x.example", "c@x.example"}
