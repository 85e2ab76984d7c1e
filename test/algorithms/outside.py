"""Prints what igraph, NetworkX and NumPy make of the graph that outside.test.ts gives on standard input."""
import functools
import json
import sys

import igraph
import networkx
import numpy

given = json.load(sys.stdin)
n, edges = given["n"], given["edges"]
graph = igraph.Graph(n=n, edges=[edge[:2] for edge in edges], directed=True)
least = {}
strong = graph.connected_components(mode="strong").membership
simple = networkx.Graph([edge[:2] for edge in edges])
simple.add_nodes_from(range(n))
order = sorted(range(n), key=lambda v: (-simple.degree(v), -given["draws"][v]))
colours = networkx.greedy_color(simple, strategy=lambda *_: order)


def factors(start, sweeps, penalty):
    """Each vertex's ridge regression, as the least-squares solution of its ratings stacked on the penalty."""
    x = numpy.array(start)
    rank = x.shape[1]
    rated = [[] for _ in x]
    for source, target, rating in edges:
        rated[source].append((n + target, rating))
        rated[n + target].append((source, rating))
    for v in list(range(2 * n)) * sweeps:
        rows = numpy.vstack([x[[u for u, _ in rated[v]]], numpy.sqrt(penalty * len(rated[v])) * numpy.eye(rank)])
        x[v] = numpy.linalg.lstsq(rows, [rating for _, rating in rated[v]] + [0] * rank, rcond=None)[0]
    errors = [rating - x[source] @ x[n + target] for source, target, rating in edges]
    return {"factors": x.T.tolist(), "rmse": float(numpy.sqrt(numpy.mean(numpy.square(errors))))}


def marginals(forest, priors, coupling, roots):
    """Sums every other vertex out of each root's tree, from the leaves up."""
    pair = numpy.exp(coupling * numpy.eye(priors.shape[1]))

    @functools.cache
    def odds(v, parent):
        product = priors[v] / priors[v].sum()
        for child in forest[v]:
            if child != parent:
                product = product * (pair @ odds(child, v))
                product /= product.sum()
        return product

    return [odds(root, None).tolist() for root in roots]


def truss_numbers():
    number, k, left = {}, 2, simple
    while left.number_of_edges() > 0:
        number.update({tuple(sorted(edge)): k for edge in left.edges})
        k += 1
        left = networkx.k_truss(left, k)
    return [[a, b, k] for (a, b), k in sorted(number.items())]


def best_scores(measure, v):
    """The five highest among the vertices that are not its neighbours."""
    scores = measure(simple, [(v, other) for other in networkx.descendants_at_distance(simple, v, 2)])
    return sorted((score for _, _, score in scores if score > 0), reverse=True)[:5]


def best_items(x, rater):
    rated = {n + target for source, target, _ in edges if source == rater}
    items = sorted({n + target for _, target, _ in edges} - rated) if rated else []
    return [items[i] for i in numpy.argsort(-(x[items] @ x[rater]), kind="stable")[:3]]


arcs = networkx.DiGraph([edge[:2] for edge in edges])
arcs.add_nodes_from(range(n))
als = factors(given["start"], 2, 0.05)
katz = networkx.katz_centrality(arcs, alpha=0.01, tol=1e-12)
eigenvector = networkx.eigenvector_centrality_numpy(arcs)
forest = networkx.minimum_spanning_tree(simple)
answers = {
    "component": [least.setdefault(label, v) for v, label in enumerate(strong)],
    "hub": graph.hub_score(),
    "authority": graph.authority_score(),
    "eccentricity": graph.eccentricity(mode="out"),
    "diameter": graph.diameter(),
    "meanDistance": graph.average_path_length(),
    "colour": [colours[v] for v in range(n)],
    "als": als,
    "recommended": [item for rater in range(5) for item in best_items(numpy.array(als["factors"]).T, rater)],
    "katz": [katz[v] for v in range(n)],
    "eigenvector": [eigenvector[v] for v in range(n)],
    "truss": truss_numbers(),
    "jaccard": [score for v in range(5) for score in best_scores(networkx.jaccard_coefficient, v)],
    "adamic-adar": [score for v in range(5) for score in best_scores(networkx.adamic_adar_index, v)],
    "forest": list(forest.edges),
    "beliefs": marginals(forest, numpy.array(given["priors"]), 1, range(100)),
}
json.dump(answers, sys.stdout)
