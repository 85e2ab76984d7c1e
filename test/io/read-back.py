"""Prints what NetworkX and igraph read from the files that export.test.ts names on standard input."""
import json
import math
import sys

import igraph
import networkx
import numpy
import pandas


def present(values):
    """igraph and pandas give every row every attribute, and mark the missing ones."""
    missing = lambda value: value is None or value == "" or (isinstance(value, float) and math.isnan(value))
    return {name: value for name, value in values.items() if not missing(value)}


def of_networkx(graph):
    return {
        "directed": graph.is_directed(),
        "vertices": [[str(v), present(values)] for v, values in graph.nodes(data=True)],
        "edges": [[str(a), str(b), present(values)] for a, b, values in graph.edges(data=True)],
    }


def of_igraph(graph, key):
    ids = [str(v[key] if key else v.index) for v in graph.vs]
    return {
        "directed": graph.is_directed(),
        "vertices": [[ids[v.index], present({**v.attributes(), key: None})] for v in graph.vs],
        "edges": [[ids[e.source], ids[e.target], present(e.attributes())] for e in graph.es],
    }


def table(path, format):
    if format == "binary":
        return pandas.DataFrame(numpy.fromfile(path, "<u4").reshape(-1, 2), columns=["source", "target"]).astype(str)
    ends = {"source": str, "target": str}
    return pandas.read_csv(path, sep="," if format == "csv" else "\t", dtype=ends, float_precision="round_trip")


def read(path, format, directed):
    kind = networkx.MultiDiGraph if directed else networkx.MultiGraph
    if format == "graphml":
        return [of_networkx(networkx.read_graphml(path)), of_igraph(igraph.Graph.Read_GraphML(path), "id")]
    if format == "gexf":
        graph = networkx.read_gexf(path)
        for _, _, values in graph.edges(data=True):
            values.pop("id", None)
        return [of_networkx(graph)]
    if format == "edgelist":
        theirs = igraph.Graph.Read_Ncol(path, directed=directed)
        return [of_networkx(networkx.read_weighted_edgelist(path, create_using=kind)), of_igraph(theirs, "name")]
    rows = table(path, format)
    return [
        of_networkx(networkx.from_pandas_edgelist(rows, edge_attr=len(rows.columns) > 2 or None, create_using=kind)),
        of_igraph(igraph.Graph.DataFrame(rows, directed=directed, use_vids=False), "name"),
    ]


json.dump([read(*file) for file in json.load(sys.stdin)], sys.stdout, default=lambda value: value.item())
