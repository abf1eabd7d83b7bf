"""An explicit option wins over a guess, and a guess that drops a line says so."""

import networkx as nx
import openpyxl
import pytest

import concealed_voter as cv
from inputs.graphs.edge_sets import arcs_of, edges_of, pairs

pytestmark = pytest.mark.filterwarnings("error")

DESCENDING = "12 11\n12 1\n" + "".join(f"{k} {k - 1}\n" for k in range(11, 1, -1))
CODED = "0 1 0 0 10\n1 0 1 0 10\n9 9 9 9 10\n0 1 1 0 10\n10 10 10 10 10\n"
CODED_ARCS = pairs("1-2 2-1 2-3 4-2 4-3")
RING = pairs("A-B B-C C-D D-A")
ALL_PAIRS = "source,target,following,followed_by\n" + "".join(
    f"{a},{b},{(a, b) in RING},{(b, a) in RING}\n".upper() for a in "ABCD" for b in "ABCD" if a != b
)


@pytest.fixture
def cell(tmp_path):
    def cell(text, **options):
        (tmp_path / "g").write_text(text)
        return cv.make_network_cell(tmp_path / "g", **options)

    return cell


@pytest.mark.parametrize("options", [{"format": "edgelist"}, {"columns": "1,2"}])
def test_a_first_edge_that_looks_like_counts_stays_on_request(cell, options):
    assert cell(DESCENDING, **options).graph.strengths.tolist() == [2] * 12


@pytest.mark.parametrize(
    ("text", "options", "warning", "edges"),
    [
        (DESCENDING, {}, "line 1 taken as counts.*--format edgelist", 11),
        ("3\n1 2\n2 3\n1 3", {"columns": "1,2"}, "line 1 taken as counts", 3),
        ("4 5\n1 2\n2 3\n3 4\n1 4\n1 3", {"columns": "1,2"}, "edge, but may be counts", 6),
        ("3 3 4\n1 2 5\n3 1 5\n2 3 1\n1 1 1", {"format": "edgelist"}, "may be counts", 5),
        ("who whom\n1 2\n2 3", {}, "line 1 taken as a header.*--columns who,whom", 2),
        ("a,c\nsource,target\na,b\nb,c", {}, "rows above the header in line 2", 2),
        ("who,whom\nA,B\nB,C", {"stubborn": True}, "if it is a header.*--columns", 3),
        ("who,whom\nA,B\nB,C", {"red_zealots": 1}, "if it is a header.*--columns", 3),
    ],
)
def test_a_doubtful_first_line_gets_a_warning(cell, text, options, warning, edges):
    with pytest.warns(UserWarning, match=warning):
        assert len(edges_of(cell(text, **options).graph)) == edges


@pytest.mark.parametrize(
    ("text", "options", "agents"),
    [
        ('"follower","followee"\n"A","B"\n"B","C"\n"C","A"', {"stubborn": True}, 3),
        ("following,followed\nA,B\nB,C", {"blue_zealots": 1}, 3),
        ("who,whom\nA,B\nB,C", {"stubborn": True, "columns": "who,whom"}, 3),
        ("who,whom\nA,B\nB,C", {"stubborn": True, "format": "edgelist"}, 5),
        ("who,whom\nA,B\nB,C", {"largest_component": True}, 3),
        ("who whom\n1 2\n2 3", {"columns": "who,whom"}, 3),
        ("Our club, 2031\nsource,target\na,b\nb,c", {}, 3),
    ],
)
def test_a_settled_first_line_gets_none(cell, text, options, agents):
    assert cell(text, **options).agents == agents


def test_two_friends_who_have_no_others_are_no_header(cell, tmp_path):
    (tmp_path / "friends").write_text("A,B\nC,D")
    assert len(edges_of(cell("A,B\nB,C\nC,D", f=1, friends=tmp_path / "friends").friends)) == 2


def test_positions_do_not_turn_an_edge_into_a_header(cell):
    with pytest.raises(cv.InputError, match="a header or an edge"):
        cell("from to\nto be\nbe from", columns="1,2")


def test_all_pairs_with_true_and_false_are_no_complete_graph(cell):
    with pytest.raises(cv.InputError, match=r"every pair is listed.*--columns"):
        cell(ALL_PAIRS, directed="out")
    with pytest.raises(cv.InputError, match="column 'following' is 0 for some"):
        cell(ALL_PAIRS.replace("E\n", "E,1,2,3\n").replace("_by", "_by,x,y,z"), directed="out")
    assert arcs_of(cell(ALL_PAIRS, directed="out", columns="source,target,following").graph) == RING


@pytest.mark.parametrize("weighted", [None, False])
@pytest.mark.parametrize("head", ["", "*Vertices 5\n*Matrix\n"])
def test_codes_in_a_matrix_get_a_warning(cell, head, weighted):
    options = {"format": "pajek" if head else "matrix", "directed": "out", "stubborn": True}
    with pytest.warns(UserWarning, match=r"--no-tie 9,10 \(no_tie: \[9, 10\]\)"):
        cell(head + CODED, **options, weighted=weighted)
    assert cell(head + CODED, **options, weighted=True).graph.weights.max() == 10


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (CODED, {"format": "matrix", "no_tie": "9,10"}),
        (CODED, {"no_tie": [10, 9.0]}),
        (CODED.replace("10", "NA").replace("9", "-1"), {"no_tie": ["na", -1]}),
        ("1 2 1\n2 1 1\n2 3 1\n4 2 1\n4 3 1\n3 1 9\n1 5 0", {"no_tie": 9}),
    ],
)
def test_no_tie_drops_edges_and_keeps_their_nodes(cell, text, options):
    graph = cell(text, **options, directed="out", stubborn=True).graph
    assert (arcs_of(graph), graph.size) == (CODED_ARCS, 5)


def test_no_tie_for_networkx_and_for_friends(cell, tmp_path):
    triangle = nx.Graph([(1, 2, {"weight": 1}), (2, 3, {"weight": 1}), (1, 3, {"weight": 9})])
    assert edges_of(cv.make_network_cell(triangle, no_tie=9).graph) == pairs("1-2 2-3")
    coded = "0 1 9\n1 0 1\n9 1 0"
    both = cell(coded, no_tie=9, f=1, friends_no_tie=1)
    assert (edges_of(both.graph), edges_of(both.friends)) == (pairs("1-2 2-3"), pairs("1-3"))
    assert edges_of(cell(coded, no_tie=9, f=1, friends=nx.Graph([(1, 3)])).friends) == pairs("1-3")
    with pytest.warns(UserWarning, match=r"^friends: .*--friends-no-tie 9 \(friends_no_tie"):
        cv.make_network_cell(nx.path_graph("123"), f=1, friends=tmp_path / "g")


@pytest.mark.parametrize(
    ("text", "no_tie", "message"),
    [
        ("a b\nb c", 9, "--no-tie .* is set, but there are no weights"),
        ("from,to,x,y\na,b,1,9", 9, "'x', 'y' could be meant.*--columns"),
        ("a b 9\nb c 9", 9, "the graph has no edges"),
        ("a b 1", "9,,10", "^no_tie: list the values"),
        ("a b 1", True, "^no_tie: list the values"),
    ],
)
def test_no_tie_must_have_values_to_work_on(cell, text, no_tie, message):
    with pytest.raises(cv.InputError, match=message):
        cell(text, no_tie=no_tie)


def test_a_column_called_weights(cell):
    text = "source_id,target_id,weights\nA,B,2\nB,C,1"
    with pytest.raises(cv.InputError, match=r"--columns source_id,target_id,weights \("):
        cell(text)
    assert edges_of(cell(text, weighted=True).graph) == pairs("A-B:2 B-C")
    assert edges_of(cell(text, weighted=False).graph) == pairs("A-B B-C")


@pytest.mark.parametrize("has_vertices", [True, False])
def test_a_workbook_of_nodexl(tmp_path, has_vertices):
    book = openpyxl.Workbook()
    for row in [None, None, "Looks"], ["Vertex 1", "Vertex 2", "Color"], ["A", "B"], ["B", "C"]:
        book.active.append(row)
    if has_vertices:
        book.create_sheet("Vertices").append(["Vertex", "Color"])
    book.save(path := tmp_path / "g.xlsx")
    with pytest.raises(cv.InputError, match='--columns "Vertex 1,Vertex 2"'):
        cv.make_network_cell(path)
    graph = cv.make_network_cell(path, columns="Vertex 1,Vertex 2").graph
    assert edges_of(graph) == pairs("A-B B-C")
