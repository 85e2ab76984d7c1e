"""Times igraph, graph-tool or NetworKit on one graph. Takes the request as JSON and prints the measurements as JSON."""
import json
import sys
import time

import numpy

request = json.loads(sys.argv[2])
graph, source, rounds = request["graph"], request["source"], request["rounds"]
absent_ids = graph["greatestId"] + 1 - graph["vertices"]


def reach(distances):
    distances = numpy.asarray(distances, dtype=float)
    reached = distances[distances < 2**31 - 1]
    return {"reached": len(reached), "total": float(reached.sum())}


def read_lightest_edges(directed=graph["directed"]):
    """Each distinct edge once, with its least weight."""
    rows = numpy.fromfile(graph["weighted"], dtype=numpy.int64, sep=" ").reshape(-1, 3)
    if not directed:
        rows[:, :2].sort(axis=1)
    rows = rows[numpy.argsort(rows[:, 2], kind="stable")]
    return rows[numpy.unique(rows[:, 0] * 2**31 + rows[:, 1], return_index=True)[1]]


def igraph_tasks():
    """Each task is a timed function and an untimed one that turns its result into the answer."""
    import igraph

    rows = read_lightest_edges()
    g = igraph.Graph(edges=rows[:, :2], directed=graph["directed"])
    weights = rows[:, 2].tolist()
    return {
        "bfs": (lambda: g.distances(source)[0], reach),
        "sssp": (lambda: g.distances(source, weights=weights)[0], reach),
        "components": (lambda: len(g.connected_components("weak")), lambda count: {"count": count - absent_ids}),
        "exactBetweenness": (g.betweenness, lambda values: {"greatest": round(max(values))}),
    }


def graph_tool_tasks():
    from graph_tool import Graph, centrality, topology

    g = Graph(directed=graph["directed"])
    weight = g.new_edge_property("int")
    g.add_edge_list(read_lightest_edges(), eprops=[weight])
    return {
        "round": (lambda: centrality.pagerank(g, epsilon=0, max_iter=rounds), lambda _: {}),
        "bfs": (lambda: topology.shortest_distance(g, g.vertex(source)).a, reach),
        "sssp": (lambda: topology.shortest_distance(g, g.vertex(source), weights=weight).a, reach),
        "components": (
            lambda: len(topology.label_components(g, directed=False)[1]),
            lambda count: {"count": count - absent_ids},
        ),
    }


def networkit_tasks():
    import networkit
    from networkit import centrality, community, components

    def build(directed):
        rows = read_lightest_edges(directed)
        built = networkit.Graph(graph["greatestId"] + 1, directed=directed)
        built.addEdges((rows[:, 0].astype(numpy.uint64), rows[:, 1].astype(numpy.uint64)))
        return built

    g, arcs = build(False), build(True)
    return {
        "communities": (
            lambda: community.PLM(g, refine=True).run(),
            lambda found: {"modularity": community.Modularity().getQuality(found.getPartition(), g)},
        ),
        "kcore": (
            lambda: centrality.CoreDecomposition(g).run(),
            lambda found: {"highest": found.maxCoreNumber(), "total": sum(found.scores())},
        ),
        "scc": (
            lambda: components.StronglyConnectedComponents(arcs).run(),
            lambda found: {"count": found.numberOfComponents() - absent_ids},
        ),
        "biconnected": (
            lambda: components.BiconnectedComponents(g).run(),
            lambda found: {"count": found.numberOfComponents()},
        ),
    }


PEERS = {"igraph": igraph_tasks, "graph_tool": graph_tool_tasks, "networkit": networkit_tasks}
measurements = {}
for task, (work, answer) in PEERS[sys.argv[1]]().items():
    if task in request["tasks"]:
        began = time.perf_counter()
        result = work()
        seconds = time.perf_counter() - began
        figures = answer(result) if task == "communities" else {"answer": answer(result)}
        measurements[task] = {"value": seconds / rounds if task == "round" else seconds, **figures}
print(json.dumps(measurements))
