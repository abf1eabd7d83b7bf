"""Matrices, adjacency lists, Pajek, GEXF, igraph's and yEd's files, and archives."""

import gzip
import io
import zipfile

import openpyxl
import pytest

from concealed_voter.support.errors import InputError
from inputs.graphs.edge_sets import arcs_of, edges_of, pairs

NAMED = pairs("p-q:2 q-r:0.5 q-s:1")
NUMBERED = pairs("1-2:2 2-3:0.5 2-4:1")
GEXF = """<?xml version="1.0"?><!-- by a program -->
<gexf xmlns:viz="v"><graph defaultedgetype="{}">{}
<nodes><node id="0" label="p"><viz:size value="9"/></node><node id="1" label="q"/>
<node id="2" label="r"/><node id="s"/></nodes>
<edges><edge source="0" target="1" {}</edge>
<edge source="1" target="2" {}</edge><edge source="1" target="s"/></edges></graph></gexf>"""
CALLS = '<attributes class="edge"><attribute id="7" title="calls" type="float"/></attributes>'
VALUE = '><attvalues><attvalue for="7" value="{}"/></attvalues>'


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("0 2 0 0\n2 0 .5 1\n0 .5 0 0\n0 1 0 0", NUMBERED),
        ("4\n0;2;0;0\n2;0;0,5;1\n0;0,5;0;0\n0;1;0;0", NUMBERED),
        ('"","V1","V2","V3","V4"\n"1",0,2,0,0\n"2",2,0,.5,1\n"3",0,.5,0,0\n"4",0,1,0,0', NUMBERED),
        (",p,q,r,s\np,,2,,\nq,2,,.5,1\nr,,.5,,\ns,,1,,", NAMED),
        ("who\ts\tr\tq\tp\np\t0\t0\t2\t-\nq\t1\t.5\t-\t2\nr\t0\t-\t.5\t0\ns\t-\t0\t1\t0", NAMED),
        ("  p q r s\np 0 2 0 0\nq 2 0 .5 1\nr 0 .5 0 0\ns 0 1 0 0", NAMED),
        ("p,q,r,s\n0,2,0,0\n2,0,.5,1\n0,.5,0,0\n0,1,0,0", NAMED),
        ("p,0,2,0,0\nq,2,0,.5,1\nr,0,.5,0,0\ns,0,1,0,0", NAMED),
        (",p,q\np,FALSE,TRUE\nq,TRUE,FALSE", pairs("p-q")),
        ("1 1 0\n1 0 1\n0 1 1", pairs("1-1 1-2 2-3 3-3")),
    ],
)
def test_matrices(read, text, expected):
    graph = read(text)
    assert edges_of(graph) == edges_of(read(text, format="matrix")) == expected
    assert "read as an adjacency matrix" in " ".join(graph.notes)


def test_a_matrix_or_a_list(read):
    text = "1 1 2\n1 2 4\n2 4 1"
    with pytest.raises(InputError, match=r"--format matrix \(format: matrix\) or --format edge"):
        read(text)
    assert edges_of(read(text, format="matrix")) == pairs("1-1 1-2 1-3:2 2-2:2 2-3:4 3-3")
    assert edges_of(read(text, format="edgelist")) == pairs("1-1 1-2 2-4")


def test_half_a_matrix_is_directed(read):
    text = ",p,q,r,s\np,,2,,\nq,,,.5,1\nr,,,,\ns,,,,"
    with pytest.raises(InputError, match=r"the graph is directed.*--undirected.*--directed"):
        read(text)
    assert edges_of(read(text, undirected=True)) == NAMED


def workbook(*rows):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["Collected in spring"])
    sheet = book.create_sheet("ties")
    for row in rows:
        sheet.append([None, *row])
    book.save(stream)
    return stream.getvalue()


def test_workbooks(read):
    matrix = ["Ties"], [None, *"pqrs"], ["p", 0, 2], ["q", 2, 0, 0.5, 1], ["r", 0, 0.5], ["s", 0, 1]
    assert edges_of(read(workbook(*matrix))) == NAMED
    listed = [9, "p", "q", 2], [9, "q", "r", 0.5], [9, "q", "s", 1]
    assert edges_of(read(workbook(*listed), columns="3,4,5")) == NAMED
    assert edges_of(read(workbook(["t", "a", "b", "n"], *listed), columns="a,b,n")) == NAMED
    with pytest.raises(InputError, match="'ties', row 2: column 2: the spreadsheet error"):
        read(workbook(["p", "q"], ["q", "#N/A"]))


@pytest.mark.parametrize(
    ("text", "name", "format"),
    [
        ("q p r s\np\nr\ns", "g.adjlist", None),
        ("#x.py\n# GMT Mon Jan  1 00:00:00 2031\n# \nq p r s\np", "g", None),
        ("q,p,r,s\np,q\nr,q\ns,q", "g", "adjlist"),
        ("q: p, r, s\np: q", "g", "adjlist"),
        ("q binds p r\ns pd q\np", "g.SIF", None),
        ("q\tbinds to\tp\tr\ns\tpd\tq", "g", "sif"),
        ('*vertices 4\n1 "p" 0.1 0.2\n2 q\n3 r\n4 s\n*Arcs\n*Edgeslist\n2 1 3 4', "g", None),
    ],
)
def test_lists_of_neighbours(read, text, name, format):
    assert edges_of(read(text, name, format=format)) == dict.fromkeys(NAMED, 1)


@pytest.mark.parametrize(
    "text", ["1 2 3 4\n2 3\n3 4", "1 2 3\n2\n3", "1 2 4\n2 1 3\n3 2 4\n4 3 1", "a,b,c\nb,c"]
)
def test_an_adjacency_list_is_no_edge_list(read, text):
    with pytest.raises(InputError, match=r"--format adjlist \(format: adjlist\)"):
        read(text)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("*Network x\n% note\n*Vertices 4\n*Edges\n1 2 2 c Red\n2 3 .5\n2 4 c Red", NUMBERED),
        ("*Vertices 4\n*Matrix\n0 2 0 0\n2 0 .5 1\n0 .5 0 0\n0 1 0 0", NUMBERED),
        ('*Vertices 4\n1 "a b"\n2 "a b"\n*Edges\n1 2 2\n2 3 .5\n2 4 1', NUMBERED),
        ("*Vertices 2\n*Edges\n1 2\n*Partition sex\n*Vertices 2\n1\n2", pairs("1-2")),
        (GEXF.format("undirected", CALLS, 'weight="2">', 'weight=".5"' + VALUE.format(9)), NAMED),
    ],
)
def test_pajek_and_gexf(read, text, expected):
    assert edges_of(read(text)) == expected


def test_other_attributes_are_weights_on_request(read):
    gexf = GEXF.format("mutual", CALLS, VALUE.format(2), VALUE.format(0.5))
    assert set(edges_of(read(gexf)).values()) == {1}
    assert edges_of(read(gexf, weighted=True)) == NAMED
    key = '<key id="{0}" for="edge" attr.name="{0}" attr.type="{1}"/>'.format
    body = """<graph><node id="a"/><node id="b"/><node id="c"/><edge source="b" target="c"/>
    <edge source="a" target="b"><data key="n">4</data><data key="m">3</data></edge></graph>"""
    one, two = (f"<graphml>{key('n', 'int')}{key('m', t)}{body}</graphml>" for t in ("", "long"))
    assert edges_of(read(one, weighted=True)) == pairs("a-b:4 b-c")
    with pytest.raises(InputError, match="'m', 'n' could be meant"):
        read(two, weighted=True)
    assert edges_of(read(two, columns="source,target,m")) == pairs("a-b:3 b-c")


def named_graphml(*ids):
    nodes = (
        f'<node id="{a}"><data key="v">{b}</data></node>' for a, b in zip(ids, "201", strict=True)
    )
    edges = (f'<edge source="{ids[0]}" target="{other}"/>' for other in ids[1:])
    key = '<key id="v" for="node" attr.name="name"/>'
    return f"<graphml>{key}<graph>{''.join([*nodes, *edges])}</graph></graphml>"


def test_igraphs_names_outrank_the_ids_that_it_makes_up(read):
    gml = """graph [ name "g" node [ id 0 name "2" ] node [ id 1 name "0" ] node [ id 2 name "1" ]
    edge [ source 0 target 1 ] edge [ source 0 target 2 ] ]"""
    assert edges_of(read(gml)) == pairs("0-2 1-2")
    assert edges_of(read(named_graphml("n0", "n1", "n2"))) == pairs("0-2 1-2")
    assert edges_of(read(named_graphml("a", "b", "c"))) == pairs("a-b a-c")


def test_yeds_groups(read):
    text = """<graphml><graph edgedefault="directed"><node id="box"><graph edgedefault="undirected">
    <node id="a"/><node id="inner"><graph><node id="b"/></graph></node><edge source="a" target="b"/>
    </graph></node><node id="c"/><edge source="b" target="c"/><edge source="c" target="a"/>
    </graph></graphml>"""
    assert arcs_of(read(text, directed="out")) == pairs("a-b b-a b-c c-a")


def archive(files, method=zipfile.ZIP_DEFLATED):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", method) as packed:
        for name, content in files.items():
            packed.writestr(name, content)
    return stream.getvalue()


@pytest.mark.parametrize(
    "files",
    [
        {"g/": "", "g/ties.txt": "1 2", "g/README.txt": "a b", "__MACOSX/g/._ties.txt": "\0"},
        {"club.net": "*Vertices 2\n*Edges\n1 2", "club.txt": "The club's ties"},
        {"g.sif.gz": gzip.compress(b"1 likes 2"), "readme.html": "<html>", "LICENSE": "free"},
        {"g.xlsx": workbook(["from", "to"], [1, 2])},
    ],
)
def test_archives(read, files):
    assert edges_of(read(archive(files))) == pairs("1-2")


def test_an_archive_keeps_to_the_limit(read, monkeypatch):
    monkeypatch.setenv("CONCEALED_VOTER_MAX_FILE_MB", "1")
    with pytest.raises(InputError, match="unpacks to more than 1 MB"):
        read(archive({"g": "1 2\n" * 300_000}))


REFUSED = [
    (archive({"a.csv": "1,2", "b.csv": "2,3"}), "holds 2 files, such as 'a.csv' and 'b.csv'"),
    (archive({"README": "1 2"}), "holds no data file"),
    (archive({"a.csv": "1,2\n3"}), "g, member a.csv, line 2"),
    (archive({"a.csv": "1,2"})[:-9], "damaged"),
    (archive({"a.csv": "1,2"}, zipfile.ZIP_BZIP2), "unpack it first"),
    (",p,q,r\np,0,1,NA\nq,1,0,1\nr,1,1,0", "line 2: the entry for 'p' and 'r': 'NA' is not a"),
    (",p,q,r\np,0,1,-1\nq,1,0,1\nr,-1,1,0", "line 2, weight between 'p' and 'r'"),
    (",x,y,z\nann,0,1,1\nbo,1,0,0\ncy,1,1,0\ndi,0,0,1", "looks like a matrix.*square"),
    ("0 1 1\n1 0 0\n1 0 1\n0 0 1\n1 1 1", "looks like a matrix.*square"),
    ("0 1 1 NA\n1 0 1 0\n1 1 0 1\nNA 0 1 0", "line 1: the entry for '1' and '4': 'NA'"),
    ("*Vertices 2\n*Arcs\n1 2", "line 2: the graph is directed"),
    ("*Vertices 2\n*Edges\n1 3", "line 3: nodes are numbered from 1 to 2"),
    ("*Vertices 2\n*Matrix\n0 1", "line 2: the matrix has 1 rows"),
    ("*Vertices 2\n*Edges\n1 2\n*Vertices 3", "line 4: a second network"),
    ("*Vertices 999999999999\n*Edges\n1 2", "line 1: nearly all"),
    (GEXF.format("directed", "", ">", ">"), "line 2: the graph is directed"),
    (GEXF.format("", CALLS, VALUE.format(1) + VALUE.format(2)[1:], ">"), "changes with time"),
    (GEXF.format("", "<a>" * 200, ">", ">"), "line 2: nested"),
    ('<!DOCTYPE g [<!ENTITY a "b">]><gexf/>', "declares an XML entity"),
    ("#x.py\n# GMT Mon Jan  1 00:00:00 2031\n# \n1 1\n2 {}", "line 5: a multiline"),
]


@pytest.mark.parametrize(("content", "message"), REFUSED, ids=[message for _, message in REFUSED])
def test_refusals(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


GML_PATH = (
    "graph [ node [ id 1 {} ] node [ id 2 {} ] node [ id 3 ] "
    "edge [ source 1 target 2 ] edge [ source 2 target 3 ] ]"
)
PLAIN_GML = GML_PATH.format("", "")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ('Creator "x" Version 2.2 ' + PLAIN_GML, "1-2 2-3"),
        ("meta [ directed 1 node [ id 9 ] ]\n" + PLAIN_GML + "\nmore [ a 1 ]", "1-2 2-3"),
        (GML_PATH.format('label "leader"', ""), "2-leader 2-3"),
        ('*Vertices 3\n1 "leader"\n*Edges\n1 2\n2 3', "2-leader 2-3"),
        ('*Vertices 2\n1 "O&#34;Neil"\n2 "R&D"\n*Edges\n1 2', 'O"Neil-R&D'),
        ("*Vertices 5 3\n*Matrix\n1 0\n1 2\n0 1", "1-4 2-4 2-5:2 3-5"),
        ("*Vertices 3 1\n*Matrix\n0 1 1\n1 0 0\n1 0 0", "1-2 1-3"),
        ("%%MatrixMarket matrix array real symmetric\n2 2\n1.0D+00\n25d-1\n0.D0", "1-1 1-2:2.5"),
        ("src,dest\nA,B\nB,C\nC,A", "A-B B-C A-C"),
    ],
)
def test_rarer_spellings(read, text, expected):
    assert edges_of(read(text)) == pairs(expected)


def test_a_few_nodes_without_labels_keep_their_ids(read):
    graph = read(GML_PATH.format('label "a"', 'label "b"'))
    assert graph.labels == ("3", "a", "b") and "labels and ids are mixed" in graph.notes[-1]
