import { ALGORITHMS } from "../../algorithms/index.js";
import { checkAttributes, shareOf, shareOfAttributes } from "../../src/coordinator/loading/memory-edges.js";
import { checkRun } from "../../src/coordinator/running/describe.js";
import { addKinds } from "../../src/coordinator/running/monitor.js";
import { PROTOCOL_RULES } from "../../src/exchange/protocols.js";
import { cutWithAttributes } from "../../src/graph/cut-with-attributes.js";
import { withoutWeights } from "../../src/graph/shard.js";
import { evenStarts } from "../../src/runtime/arrays.js";
import { InputError } from "../../src/runtime/errors.js";
import { arrangeEdges } from "../../src/worker/edge-results.js";
import { pickerOf, readEdges } from "../../src/worker/loading.js";
import { configure, locatePartitioner } from "../../src/worker/partitioner-specs.js";
import { joinParts, packPart } from "../../src/worker/result-blocks.js";
import { shapeOfField } from "../../src/worker/results.js";
import { arrangeVertices } from "../../src/worker/row-results.js";
import { execute } from "../../src/worker/running.js";
import { memoryPeers } from "./memory-peers.js";

/** A test graph, `{ n, directed, edges: [[from, to, weight]] }` on the ids 0 to n − 1, as the library takes it. */
export function edgeArrays({ n, edges }) {
  return {
    sources: edges.map(([from]) => from),
    targets: edges.map(([, to]) => to),
    weights: edges.map(([, , weight = 1]) => weight),
    vertices: Array.from({ length: n }, (_, v) => v),
  };
}

function partWithin(name) {
  const test = name === "largest-component" ? name : { name, first: 0, last: 0, outside: true };
  return { vertices: [{ flag: `--within ${name}`, test }] };
}

/**
 * Cuts a test graph over machines inside this process: the workers' own code without their sockets, so that
 * thousands of runs are cheap and, with `random`, deliveries are delayed and interleaved.
 */
export async function cutInProcess(
  graph,
  { machines, partitioner = "random", random, keep = false, seed = 1, workspaces },
) {
  const arrays = graph.sources ? graph : edgeArrays(graph);
  const held = await Promise.all(
    memoryPeers(machines, random, workspaces).map(async (peers) => {
      const from = { memory: shareOf(arrays, peers.self, machines) };
      const own = shareOfAttributes(
        checkAttributes(graph.attributes, arrays.sources.length),
        evenStarts(arrays.sources.length, machines),
        peers.self,
      );
      const edgeAttributes = own.map(([name]) => ({ name }));
      from.memory.values = own.map(([, values]) => values);
      const [read] = await readEdges(
        { peers },
        { from, edgeAttributes, seed, weights: true, keepLoops: keep },
        () => {},
      );
      const { ids, store } = read;
      const pick =
        typeof partitioner === "string"
          ? await pickerOf({ peers }, await locatePartitioner(partitioner))
          : async () => configure(partitioner, {});
      const shape = {
        starts: ids.starts,
        directed: graph.directed,
        loops: keep,
        merge: keep ? "keep" : "least",
      };
      const { shard } = await cutWithAttributes(
        peers,
        { store, ...shape, seed, pick, kind: "ingress" },
        read.edgeAttributes,
      );
      return { peers, ids, shard };
    }),
  );

  /** `algorithm` is a name or a definition. `checkpointsOf` gives each machine's. */
  async function run(
    algorithm,
    given = {},
    { protocol = "compact", engine = "sync", checkpointsOf, attributes, within, ...settings } = {},
  ) {
    const program = ALGORITHMS.find(({ name }) => name === algorithm) ?? algorithm;
    const { options, usesWeights } = checkRun(program, given);
    for (const [name, { type }] of Object.entries(program.options ?? {})) {
      if (type.startsWith("vert") && name in options) options[name] = given[name];
    }
    const notices = [];
    const parts = await Promise.all(
      held.map(async ({ peers, ids, shard }) => {
        peers.ledger.take();
        const observers = { onNotice: (text) => notices.push(text), onProgress() {} };
        const checkpoints = checkpointsOf?.(peers.self);
        const shared = {
          peers,
          protocol: PROTOCOL_RULES[protocol] ?? protocol,
          engine,
          seed,
          checked: true,
          part: within && partWithin(within),
          ...settings,
          checkpoints,
          ...observers,
        };
        const own = shareOfAttributes(checkAttributes(attributes, ids.starts[machines]), ids.starts, peers.self);
        const given = { ids, shard: usesWeights ? shard : withoutWeights(shard), attributes: own };
        const ended = await execute(shared, given, program, options);
        if (ended.refusal !== undefined) return ended;
        const { run, output } = ended;
        const { keys, fields } = (await arrangeVertices(ended, ids, 0)).table;
        const rows = { own: keys[0][1] };
        const edges = Object.keys(output.edgeColumns ?? {}).length > 0 ? await arrangeEdges(ended, ids) : undefined;
        return { rows, fields, edges, output, meter: run.meter, sent: peers.ledger.take() };
      }),
    );
    if (parts[0].refusal !== undefined) throw new InputError(parts[0].refusal);
    const whole = (arrayOf) => parts.flatMap((part) => Array.from(arrayOf(part)));
    const edgeArrays = ({ edges }) => [
      ...edges.keys.map(([, ids]) => ids),
      ...edges.fields.map(({ values }) => values),
    ];
    const edgeTable = parts[0].edges && edgeArrays(parts[0]).map((_, i) => whole((part) => edgeArrays(part)[i]));
    const { workspace } = held[0].peers;
    const packed = parts.map(({ rows, fields }) =>
      packPart(workspace, { keys: [["vertex", rows.own]], fields }, { from: 0, to: 2 ** 30, first: 0 }, false),
    );
    const shape = {
      keys: ["vertex"],
      fields: parts[0].fields.map(shapeOfField),
      plainIds: parts[0].rows.own instanceof Int32Array,
    };
    const block = joinParts(workspace, packed, shape, false);
    return {
      ids: whole(({ rows }) => rows.own),
      columns: Object.fromEntries(parts[0].fields.map(({ name }, i) => [name, Array.from(block.fields[i].values)])),
      /** Rows of source, target and the edge columns. */
      edges: edgeTable?.[0].map((_, row) => edgeTable.map((values) => values[row])),
      result: parts[0].output.result ?? {},
      traffic: addKinds(parts.map(({ sent }) => sent.kinds)),
      supersteps: parts[0].meter.supersteps,
      edgesExamined: parts.reduce((sum, { meter }) => sum + meter.edgesExamined, 0),
      notices,
    };
  }
  return { run, held, facts: held[0].shard.facts };
}
