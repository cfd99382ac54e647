import pytest

from monitor._errors import InputError
from monitor._times import SECOND, parse_time
from monitor.sources import read
from tests.sources.logs import T0, answers_of, rows_of
from tests.sources.platforms.records import at

EXPORT = {
    "nodes.csv": "Id,Label,timeset\n1,Ann,\n2,Bob,\n3,,\n",
    "edges.csv": "Source,Target,Type,Id,Label,timeset\n"
    f'1,2,Directed,0,,"<[{at(0)}, {at(2)}]>"\n2,3,Directed,1,,<[{at(1)}]>\n',
}


def year(number):
    return parse_time(f"{number}-01-01") / SECOND


def test_an_edge_counts_at_each_of_its_times_and_nodes_give_the_names(export):
    assert rows_of(folder := export(EXPORT)) == {
        ("Ann", "Bob", T0),
        ("Bob", "3", T0 + 3_600),
        ("Ann", "Bob", T0 + 7_200),
    }
    assert answers_of(folder / "edges.csv", columns=("time=timeset",)) == ["1>2", "2>3", "1>2"]


def test_an_interval_counts_at_its_start(write):
    path = write("edges.csv", 'Source;Target;Interval\na;b;"<[2011.0, 2012.0]; [2015.0, Infinity)>"\n')
    assert rows_of(path) == {("a", "b", year(2011)), ("a", "b", year(2015))}


def test_years_are_no_seconds_and_the_type_says_undirected(write):
    log = read(write("edges.csv", "Source,Target,Type,Timestamp\na,b,Undirected,2011\nb,a,Undirected,2011\n"))
    assert (log.interactions.directed, (log.interactions.time / SECOND).tolist()) == (False, [year(2011)])


def test_nodes_alone_are_no_ties(export):
    with pytest.raises(InputError, match="none of edges"):
        read(export({"nodes.csv": EXPORT["nodes.csv"]}))


def test_a_row_of_totals_does_not_turn_years_into_seconds(write):
    path = write("e.csv", "Source,Target,Timestamp\n" + "a,b,2011\n" * 4 + "Total,,8044\n")
    assert rows_of(path) == {("a", "b", year(2011))}
