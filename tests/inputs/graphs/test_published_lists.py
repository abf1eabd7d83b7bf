"""Edge lists as researchers publish them: read right or refused, and plain ones left alone."""

import re

import pytest

from concealed_voter.inputs.graphs.options import parse_columns, parse_format
from concealed_voter.support.errors import InputError
from inputs.graphs.edge_sets import arcs_of, edges_of, pairs

ENDS = [(7, 8), (7, 9), (8, 9), (5, 9), (5, 6), (6, 7), (5, 8)]
GRAPH = pairs("7-8 7-9 8-9 5-9 5-6 6-7 5-8")
SURVEY = [(a, b, 2 * ((a, b) in ENDS)) for a in range(5, 10) for b in range(a + 1, 10)]


def rows(layout, head="", ends=ENDS):
    """`layout` may use the ends a and b, the row k from 0, n from 1, and the tick t."""
    lines = (
        layout.format(a=a, b=b, w="".join(map(str, w)), k=k, n=k + 1, t=k // 2 + 1) + "\n"
        for k, (a, b, *w) in enumerate(ends)
    )
    return head + "".join(lines)


@pytest.mark.parametrize(
    ("text", "note"),
    [
        (rows("{a} {b};"), ""),
        (rows("{a},{b};", "source,target\n"), ""),
        (rows("{a}\t{b},"), ""),
        (rows("{a} {b}\n{b} {a}", "5 14\n"), "counts"),
        (rows("{a} {b} 0.5", "5 7\n"), "counts"),
        (rows("{a} {b}", "5 5 7\n"), "counts"),
        (rows("{a} {b}", "5\n7\n"), "counts"),
        (rows("{k},{a},{b}", ",0,1\n"), "row names"),
        (rows("{k};{a};{b};0,5", ";0;1;2\n"), "row names"),
        (rows("{k},{a},{b}", "Unnamed: 0,giver,taker\n"), "row names"),
        (rows('"{n}",{a},{b}', '"","X1","X2"\n'), "row names"),
        (rows('"{n}0" {a} {b}', '"from" "to"\n'), "row names"),
        (rows("{n}\t{a}\t{b}", "V1\tV2\n"), "row names"),
        (rows("{t}00,{a},{b}", "t,i,j\n"), "from 'i' to 'j'"),
        (rows("{t},{b},{a}", "day,Receiver,Sender\n"), "from 'Sender' to 'Receiver'"),
        (rows("{a},{b},{t}", "pupil_a,pupil_b,day\n"), "header"),
        (rows("{a}\t{b}\tmet", ends=ENDS[:3]) + rows("{a}\t{b}", ends=ENDS[3:]), ""),
        (rows("{a} {b} 1 2 3", ends=ENDS[:3]) + rows("{a} {b} 4", ends=ENDS[3:]), ""),
    ],
)
def test_what_is_certain_is_read(read, text, note):
    graph = read(text)
    assert edges_of(graph) == GRAPH
    assert note in " ".join(graph.notes)


@pytest.mark.parametrize(
    ("text", "columns", "cause"),
    [
        (rows("{t}20 {a} {b}"), "2,3", "look more like the ends"),
        (rows("{t}\t{a}\t{b}\tA\tB"), "2,3", "look more like the ends"),
        (rows("13000000{t}0,{a},{b}"), "2,3", "column 1 seems to hold times"),
        (rows("{t}.25 {a} {b}"), "2,3", "column 1 seems to hold times"),
        (rows("2031-05-0{t} 10:0{k} {a} {b}"), "3,4", "column 1 seems to hold times"),
        (rows("{t}00 {t}20 {a} {b}"), "3,4", "columns 1 and 2 seem to hold times"),
        (rows("{k},{a},{b}"), "2,3", "column 1 numbers the rows"),
        (rows("spring,{a},{b}"), "2,3", "column 1 is the same in every row"),
        (rows("{a} pp {b}"), "1,3", "kind of tie.*--format sif"),
        (rows("{k},{t}20,{a},{b}", ",0,1,2\n"), "3,4", "columns 3 and 4"),
        (rows("{t},{a},{b}", "wave,giver,taker\n"), "giver,taker", "line 1: if this is a header"),
        (rows("{t},{a},{b}", "wave,giver,taker\n"), [2, 3], "line 1: if this is a header"),
        (rows("{t}20 {a} {b}", "# when who whom\n"), ["who", "whom"], "look more like"),
        (rows("{n}0 {a} {b}", "from to\n"), "2,3", "row names"),
    ],
)
def test_what_is_doubtful_is_settled_by_columns(read, text, columns, cause):
    with pytest.raises(InputError, match=cause) as refusal:
        read(text)
    assert "--columns" in str(refusal.value)
    if suggested := re.search(r"--columns (\d,\d) \(columns", str(refusal.value)):
        assert edges_of(read(text, columns=suggested[1])) == GRAPH
    assert edges_of(read(text, columns=columns)) == GRAPH


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("0 1 2\n0 2 3\n0 3 1", "0-1 0-2 0-3"),
        ("1 0 3\n2 0 1\n3 0 2\n4 0 2", "0-1 0-2 0-3 0-4"),
        ("1 2 3\n2 3 4\n3 4 1\n4 5 2", "1-2 2-3 3-4 4-5"),
        ("1 2 3 4\n2 3 4 5\n3 4 5 6\n4 5 6 7", "1-2 2-3 3-4 4-5"),
        ("3 2\n2 1\n1 0", "0-1 1-2 2-3"),
        ("1 2 3\n2 3 1\n3 1 2", "1-2 1-3 2-3"),
        ("0 1 0\n1 2 1\n0 2 2", "0-1 0-2 1-2"),
        ("u v w\n1 2 1\n2 3 1\n1 3 2", "1-2 1-3 2-3"),
        ("0 3 4\n0 4 5\n1 4 3\n1 5 4\n2 5 3", "0-3 0-4 1-4 1-5 2-5"),
        ("ann 1 5\nann 2 3\nbo 2 1\nbo 3 4", "1-ann 2-ann 2-bo 3-bo"),
        ("1 2 1 0\n2 3 1 4\n1 2 1 9\n1 3 1 9", "1-2 1-3 2-3"),
        ("1 2 A B\n2 3 B B\n1 3 A B\n3 4 B A", "1-2 1-3 2-3 3-4"),
        ("% sym unweighted\n20 1 2\n40 1 3\n60 1 2\n60 2 3", "1-20 1-40 1-60 2-60"),
        ("1,2,70,80\n2,3,90\n3,1", "1-2 1-3 2-3"),
        ("from to\n1 2\n2 3 x y\n3 1 z", "1-2 1-3 2-3"),
        ("from,to,time\n1,2,0\n2,3,0\n3,1,5", "1-2 1-3 2-3"),
        ("from,to,weight\n1,2,yes\n2,3,TRUE\n3,1,no", "1-2 2-3"),
        ("from,to\n##9,1\n1,2\n##2,5", "##9-1 1-2"),
        ("##my graph\n1 2\n##2 4\n2 3", "1-2 2-3"),
    ],
)
def test_plain_lists_that_resemble_something_else(read, text, expected):
    assert edges_of(read(text)) == pairs(expected)


def test_counts_or_an_edge(read):
    text = "4 4\n1 2\n3 2\n3 4\n4 1"
    with pytest.raises(InputError, match=r"line 1: the counts.*--format edgelist"):
        read(text)
    assert edges_of(read(text, format="edgelist")) == pairs("1-2 2-3 3-4 1-4 4-4")
    assert edges_of(read("# " + text)) == pairs("1-2 2-3 3-4 1-4")


@pytest.mark.parametrize("head", ["", "ego,alter,advice\n", "source,target,advice\n"])
def test_a_survey_of_all_pairs_is_no_complete_graph(read, head):
    text = rows("{a},{b},{w}", head, SURVEY)
    with pytest.raises(InputError, match=r"every pair is listed.*--weighted \(weighted\)"):
        read(text)
    assert edges_of(read(text, weighted=True)) == edges_of(read(text, weighted=False)) == GRAPH
    assert len(edges_of(read(text, columns="1,2"))) == 10


@pytest.mark.parametrize("head", ["", "source,target,year,advice\n"])
def test_a_survey_with_several_answers(read, head):
    text = rows("{a},{b},2031,{w}", head, SURVEY)
    with pytest.raises(InputError, match=r"every pair is listed.*--columns"):
        read(text)
    assert edges_of(read(text, columns=[1, 2, 4])) == GRAPH


@pytest.mark.parametrize("weighted", [None, True, False])
@pytest.mark.parametrize(
    "text",
    [
        "from;to;weight\n1;2;3\n2;3;3\n1;3;0,0\n3;4;0",
        "1 2 {'weight': 3}\n2 3 {'weight': 3}\n1 3 {'weight': 0}\n3 4 {'weight': -0.0}",
        "%%MatrixMarket matrix coordinate real symmetric\n4 4 3\n2 1 3\n3 2 3\n4 1 0e0",
        "*Vertices 4\n*Edges\n1 2 3\n2 3 3\n3 4 0.000",
    ],
)
def test_a_weight_of_zero_is_no_edge(read, text, weighted):
    with pytest.raises(InputError, match="node '4' is isolated"):
        read(text, weighted=weighted)
    assert edges_of(read(text, weighted=weighted, largest_component=True)) == pairs("1-2 2-3")


def test_columns_choose_the_weights(read):
    text = "year,To,From,calls,texts\n2031,b,a,2,7\n2032,c,b,3,1"
    assert edges_of(read(text, columns="from,to,texts")) == pairs("a-b:7 b-c:1")
    assert edges_of(read(text, columns=[3, "2", "calls"])) == pairs("a-b:2 b-c:3")
    assert edges_of(read(text, columns="3,2,5", weighted=False)) == pairs("a-b b-c")
    with pytest.raises(InputError, match=r"'calls', 'texts' could be meant.*--columns"):
        read(text, weighted=True)


@pytest.mark.parametrize("head", ["", "source\ttarget\n"])
def test_pieces_of_words_are_no_comments(read, head):
    text = f"## word pieces\n{head}##ly\tquick\n##ly\tslow\nquick\tslow\n##note"
    if not head:
        with pytest.raises(InputError, match="line 2: a comment or an edge"):
            read(text)
        text += "\nslow\t##ly"
    assert edges_of(read(text)) == pairs("##ly-quick ##ly-slow quick-slow")


@pytest.mark.parametrize("layout", ["{} {}", "{} {} {{'weight': 1, 'a': (1, 2)}}", "{},{},4"])
def test_tuples_as_names(read, layout):
    names = "(0, 1)", "((1, 2), 'x')", "5"
    text = "\n".join(layout.format(*ends) for ends in (names[:2], names[1:]))
    assert set(read(text).labels) == set(names)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("Ann Lee Bo Ray\nBo Ray Cy Fox\nAnn Lee Cy Fox", {}, "put them in quotes"),
        ("Ann Club 1 {}\nBo Club 1 {}", {}, "line 1: more than two names"),
        ("1,2,0,5\n2,3,2\n2,4,1", {"weighted": True}, "'column 3' could be meant"),
        ("Lee, Ann,Bo\nBo,Cy\nBo,Di", {}, "line 2: 2 values, but line 1 has 3"),
        ("who,whom\nann,bo\nbo,cy", {}, "if line 1 is a header.*--columns"),
        ("1 2\n2 3", {"columns": "1,3"}, "names column 3 of only 2"),
        ("a,b\n1,2", {"columns": "a,c"}, "no header names a, c"),
        ("a,a,b\n1,2,3", {"columns": "a,b"}, "line 1: the column 'a' is repeated"),
        ("a,b\n1,2", {"columns": "a,1"}, "names a column twice"),
        ("1 2", {"columns": "0,1"}, "counted from 1"),
        ("1 2", {"columns": [1]}, "source, target and perhaps weight"),
        ("1 2", {"format": "dot"}, "must be one of edgelist, matrix"),
        ("source,target,weight\n1,2,0", {}, "every weight is 0"),
    ],
)
def test_refusals(read, text, options, message):
    with pytest.raises(InputError, match=message):
        read(text, **options)


def test_options_survive_being_stored():
    assert parse_columns(" 2, 3") == parse_columns([2, 3]) == parse_columns(["2", "3"])
    assert parse_columns(parse_columns(["a,b", "c"])) == ("a,b", "c")
    assert parse_format(parse_format("Edge list")) == "edgelist"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1 2\n2 3\n3 1", "1-2 2-3 3-1"),
        ("# Directed graph\n1 2\n2 3\n3 1", "1-2 2-3 3-1"),
        ("from,to,weight\n1,2,2\n2,1,2\n1,1,1", "1-2:2 2-1:2 1-1:1"),
        ("0 2 0\n0 0 3\n4 0 0", "1-2:2 2-3:3 3-1:4"),
        ("% sym posweighted\n1 2 2\n2 2 3", "1-2:2 2-1:2 2-2:3"),
        ("% sym posweighted\n1 2 2\n2 1 2\n2 2 3", "1-2:2 2-1:2 2-2:3"),
        ("Source,Target,Type\n1,2,Undirected\n2,3,Directed\n3,1,Directed", "1-2 2-1 2-3 3-1"),
        ("*Vertices 3\n*Arcs\n2 3\n3 1\n*Edges\n1 2", "1-2 2-1 2-3 3-1"),
        ("graph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 ] ]", "1-2 2-1"),
        ("%%MatrixMarket matrix coordinate pattern symmetric\n2 2 1\n2 1", "1-2 2-1"),
    ],
)
def test_directions_are_followed_on_request(read, text, expected):
    options = {"format": "matrix"} if text.startswith("0") else {}
    arcs = pairs(expected)
    assert arcs_of(read(text, directed="out", **options)) == arcs
    assert arcs_of(read(text, directed="in", **options)) == {k[::-1]: w for k, w in arcs.items()}


def test_a_first_edge_that_may_be_pandas_header_is_pointed_out(read):
    graph = read("0,1\n0,2\n2,3\n3,1\n1,4\n")
    assert edges_of(graph) == pairs("0-1 0-2 2-3 1-3 1-4")
    assert "line 1 read as an edge, not as pandas' header" in graph.notes
