import gzip

import networkx as nx
import numpy as np
import openpyxl
import pytest
import scipy.io

from concealed_voter.support.errors import InputError
from inputs.graphs.edge_sets import edges_of, read_graph

PATH = {("1", "2"): 1, ("2", "3"): 1}
WEIGHTED_PATH = {("1", "2"): 0.5, ("2", "3"): 2}
BANNER = "%%MatrixMarket matrix coordinate"
GML = """Creator "a [program]"
graph
[
  # a comment
  {}
  node [ id 1 graphics [ id 9 ] ] node [ id 2 ] node [ id 3 ]
  edge [ source 1 target 2 {} ]
  edge [ source 2 target 3 {} ]
]"""
GRAPHML = """<?xml version="1.0"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">{}
<graph edgedefault="{}"><node id="1"/><node id="2"/><node id="3"/>
<edge source="1" target="2">{}</edge>
<edge source="2" target="3"/></graph></graphml>"""
WEIGHT_KEY = '<key id="d0" for="edge" attr.name="Weight"><default>2</default></key>'
PLAIN_GRAPHML = GRAPHML.format("", "undirected", "")


@pytest.mark.parametrize(
    "text",
    [
        '# Undirected graph: "g\n# Nodes: 3 Edges: 2\n# FromNodeId\tToNodeId\n1\t2\n2\t3\n',
        "% sym unweighted\n% 2 3 3\n1 2 \n2\t3\n",
        "3  2 # a comment\n\n#note\n 2 1\n1 2",
        "#my little test graph\n1 2\n2 3",
        "1, 2\n2, 3\n,\n",
        "sep=;\n1;2;\n2;3;\n",
        "Links from Ann to Bob\n\nTARGET ;Source\n2;1\n3;2",
        "from to\n1 2\n2 3",
        "id_1,id_2\n1,2\n2,3",
        "1 2 {}\n2 3 {'a': 1, 'b': 2}",
        "1,2,1217567877\n2,3,-10",
        f"{BANNER[1:]} pattern symmetric\n% note\n3 3 2\n2 1\n3 2\n",
        f"{BANNER} pattern general\n3 3 4\n2 1\n3 2\n1 2\n2 3\n",
        GML.format("directed 0", "value 3", ""),
        "\n" + PLAIN_GRAPHML,
    ],
)
def test_unweighted_forms(read, text):
    assert edges_of(read(text)) == PATH


@pytest.mark.parametrize(
    "text",
    [
        "Source,Target,Type,Id,Label,Weight\n1,2,Undirected,0,,0.5\n2,3,Undirected,1,,2.0\n",
        "weight;source;target\n0,5;1;2\n2,000;2;3",
        "u,v,weight\n1,2,1/2\n2,3,200%",
        "# source target weight\n1 2 0.5\n2 3 2",
        "% sym posweighted\n1 2\t.5\t99\n2 3\t2\t99",
        "1 2 {'weight': 0.5, 'a': 1}\n2 3 {'weight': np.float64(2.0)}",
        f"{BANNER} real symmetric\n3 3 2\n2 1 5e-1\n3 2 2\n",
        GML.format("", "weight 0.5", "weight 2"),
        GRAPHML.format(WEIGHT_KEY, "undirected", '<data key="d0"> 0.5 </data>'),
    ],
)
def test_weights_that_the_file_declares(read, text):
    assert edges_of(read(text)) == WEIGHTED_PATH
    assert edges_of(read(text, weighted=False)) == PATH
    from_windows = text.replace("\n", "\r\n").encode("utf-16")
    assert edges_of(read(gzip.compress(from_windows))) == WEIGHTED_PATH


@pytest.mark.parametrize(
    "text",
    [
        "1 2 0.5\n2 3 2",
        "1 2 0,5\n2 3 2,0",
        "source,target,calls\n1,2,0.5\n2,3,2",
        "% sym signed\n1 2 0.5\n2 3 2",
        GML.format("", "value 0.5", "value 2"),
    ],
)
def test_other_values_are_weights_only_on_request(read, text):
    assert edges_of(read(text)) == PATH
    assert "--weighted" in read(text).notes[-1]
    assert edges_of(read(text, weighted=True)) == WEIGHTED_PATH


@pytest.mark.parametrize(
    ("text", "line"),
    [
        ("# Directed graph (each unordered pair of nodes is saved once): g\n1\t2\n2\t3", 1),
        ("% asym unweighted\n1 2\n2 3", 1),
        ("Source,Target,Type\n1,2,Undirected\n2,3,Directed", 3),
        (f"{BANNER} pattern general\n3 3 3\n1 2\n2 1\n2 3", 1),
        (GML.format("directed 1", "", ""), 5),
        (GRAPHML.format("", "directed", ""), 3),
        (PLAIN_GRAPHML.replace('target="3"', 'target="3" directed="true"'), 5),
    ],
)
def test_directed_files(read, text, line):
    with pytest.raises(InputError, match=f"g, line {line}: the graph is directed.*--undirected"):
        read(text)
    assert edges_of(read(text, undirected=True)) == PATH


def write_csv(graph, path):
    nx.to_pandas_edgelist(graph).to_csv(path)


@pytest.mark.parametrize("write", [nx.write_gml, nx.write_graphml, write_csv])
def test_labels_stay_text(tmp_path, write):
    labels = ["007", "7", "NA", "#tag", "Lee, Ann", 'a "b" # [c] & <d>', "Győr", "source", "1e3"]
    graph = nx.Graph()
    graph.add_weighted_edges_from(zip(labels, labels[1:], [1, 2.5] * 4, strict=False))
    write(graph, tmp_path / "g")
    expected = {tuple(sorted(ends)): weight for *ends, weight in graph.edges(data="weight")}
    assert edges_of(read_graph(tmp_path / "g")) == expected


@pytest.mark.parametrize(
    "text", ['"Ann Lee" #b\n#b u', "Ann Lee\t#b\n#b\tu", "Ann Lee,#b\nu,#b", "#b|Ann Lee\nu|#b"]
)
def test_labels_without_a_header(read, text):
    assert set(edges_of(read(text))) == {("#b", "Ann Lee"), ("#b", "u")}


@pytest.mark.parametrize("symmetry", ["general", "symmetric"])
@pytest.mark.parametrize("form", [np.array, scipy.sparse.coo_array])
def test_matrices_from_scipy_keep_the_share_of_self_loops(tmp_path, form, symmetry):
    matrix = form(np.array([[3, 0.5, 0], [0.5, 0, 2], [0, 2, 0]]))
    scipy.io.mmwrite(tmp_path / "g.mtx", matrix, symmetry=symmetry)
    assert edges_of(read_graph(tmp_path / "g.mtx")) == {**WEIGHTED_PATH, ("1", "1"): 3}


def test_names_that_look_alike(read):
    assert read("Ann Lee,Bob\nAnn\u00a0Lee,Cy").labels == ("Ann Lee", "Bob", "Cy")
    assert "'BOB' and 'Bob' look alike" in read("Ann,Bob\nAnn,BOB").notes[-1]


def test_workbook(tmp_path):
    book = openpyxl.Workbook()
    for row in [["Links"], ["From", "To", "Weight"], [1, 2, "0,5"], [2, 3, 2]]:
        book.active.append(row)
    book.save(tmp_path / "g.xlsx")
    assert edges_of(read_graph(tmp_path / "g.xlsx")) == WEIGHTED_PATH


def test_declared_xml_encoding(read):
    text = PLAIN_GRAPHML.replace("?>", ' encoding="windows-1250"?>').replace('"3"', '"ő"')
    assert read(text.encode("cp1250")).labels == ("1", "2", "ő")


def test_the_sides_of_a_bipartite_graph_stay_apart(read):
    assert read("% bip unweighted\n1 1\n2 1").labels == ("left:1", "left:2", "right:1")


def test_gml_with_repeated_edges_and_labels(read):
    text = GML.format("edge [ source 2 target 1 ]", "", "").replace("id 2", 'id 2 label "3"')
    graph = read(text)
    assert edges_of(graph) == PATH
    assert "1 repeated edge" in graph.notes[1] and "share a label" in graph.notes[2]


@pytest.mark.parametrize(
    "text",
    [
        "1 2\n2 3\n4 5",
        f"{BANNER} pattern symmetric\n4 4 2\n2 1\n3 2",
        GML.format("node [ id 4 ]", "", ""),
        PLAIN_GRAPHML.replace("</graph>", '<node id="4"/></graph>'),
    ],
)
def test_largest_component(read, text):
    with pytest.raises(InputError, match=r"g: .*'4'.*--largest-component"):
        read(text)
    assert edges_of(read(text, largest_component=True)) == PATH


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("# nothing\n", "no edges"),
        ("source,target\n", "no edges"),
        ("1 2\n3\n", "line 2: an edge needs two nodes"),
        ("source,target\n1,2\n,3", "line 3: an edge needs two nodes"),
        ("Ann Bob\nBob Di Lee", "line 2: 3 values, but line 1 has 2"),
        ("1 2\n#2 3\n1 3", "line 2: a comment or an edge"),
        ("source,target\n1,2\n#2,3", "line 3: a comment or an edge"),
        ("go from\nfrom to\nto be", "line 2: a header or an edge"),
        ("year,a,b\n2020,1,2", "line 1: if this is a header"),
        ("Target,Type,Weight\n1,Undirected,2", "line 1: a header must name both"),
        ("1," * 10**6, "line 1: over 1000000 characters"),
        ("source,target,wieght\n1,2,3", "did you mean 'weight'"),
        ("source,target,weight\n1,2,1\n2,3,-1", "line 3, weight between '2' and '3': must be pos"),
        ("source,target,weight\n1,2,1\n2,3,", "line 3.*missing"),
        ("source,target,weight\n1,2,nan", "line 2.*not a finite number"),
        ("source,target,weight\n1,2,0,5", "line 2: the header names 3"),
        ("source;target;weight\n1;2;1.500", "line 2.*ambiguous"),
        ("% sym dynamic\n1 2 +1 5", "line 1: this lists additions and removals"),
        (f"{BANNER} complex hermitian\n", "line 1: expected a pattern"),
        (f"{BANNER} pattern symmetric\n3 3 2\n2 1", "line 2: announces 2 entries"),
        (f"{BANNER} pattern general\n3 4 1\n2 1", "line 2.*square"),
        (f"{BANNER} pattern symmetric\n3 3 1\n0 1", "line 3: nodes are numbered from 1"),
        (f"{BANNER} pattern symmetric\n1e12 1e12 1\n2 1", "line 2: nearly all"),
        (GML.format("", "", "")[:-1], "never closed"),
        (GML.format("edge [ source 1 target 8 ]", "", ""), "line 5: the edge names '8'"),
        (GML.format("node [ id 1 ]", "", ""), "line 6: a node needs an id of its own"),
        (GML.format("", "target 3", ""), "line 7: the key 'target' is repeated"),
        (GML.format("a [ " * 200, "", ""), "line 5: nested"),
        (PLAIN_GRAPHML[:-5], "line 5: not valid XML"),
        (GRAPHML.format("<a>" * 200, "", ""), "line 2: nested"),
        (GRAPHML.format("<graph/>", "", ""), "line 3: a second graph"),
        ('<!DOCTYPE g [<!ENTITY a "b">]><graphml/>', "line 1: declares an XML entity"),
        ("<html/>", "not GraphML"),
        ("graph G {\n1 -- 2\n}", "DOT files are not supported"),
    ],
    ids=lambda value: value[-30:],
)
def test_refusals(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_weights_asked_for_but_absent(read):
    with pytest.raises(InputError, match="there are no weights"):
        read("1 2\n2 3", weighted=True)
