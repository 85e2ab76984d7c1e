/** Generated graphs. Edge `i` is a function of the seed and `i` alone, so any machine can make any slice. */
import { oneOf } from "../../runtime/choice.js";
import { InputError } from "../../runtime/errors.js";
import { hash } from "../../runtime/hash.js";
import { checkVertexCount, MAX_GENERATED_EDGES } from "../limits.js";
import { attachment, cliques, type EdgeAt, edgesInCliques, torus } from "./models.js";

export interface Generator {
  kind: keyof typeof FORMS;
  vertices: number;
  edges: number;
  directed: boolean;
  /** The scale of a Kronecker graph, the width of a grid or a torus, or the second number of `pref` or `ssca2`. */
  shape: number;
}

export interface EdgeBlock {
  ends: Int32Array;
  weights: Float64Array | undefined;
  count: number;
}

const FORMS = {
  kron: { pattern: /^(\d+)(?::(\d+))?$/, usage: "kron:SCALE[:EDGEFACTOR], as in kron:16" },
  rmat: { pattern: /^(\d+)(?::(\d+))?$/, usage: "rmat:SCALE[:EDGEFACTOR], as in rmat:16" },
  grid: { pattern: /^(\d+)x(\d+)$/i, usage: "grid:WxH, as in grid:100x100" },
  random: { pattern: /^(\d+):(\d+)$/, usage: "random:N:M, as in random:1000:5000" },
  torus: { pattern: /^(\d+)x(\d+)$/i, usage: "torus:WxH, as in torus:100x100" },
  pref: { pattern: /^(\d+)(?::([1-9]\d*))?$/, usage: "pref:N[:LINKS], as in pref:2000:4" },
  ssca2: {
    pattern: /^(\d+)(?::([1-9]\d?|100))?$/,
    usage: "ssca2:SCALE[:CLIQUE], as in ssca2:16, with cliques of 1 to 100",
  },
};

function sizeOf(kind: Generator["kind"], a: number, b?: number): Pick<Generator, "vertices" | "edges" | "shape"> {
  const second = b ?? (kind === "pref" ? 4 : kind === "ssca2" ? 10 : 16);
  switch (kind) {
    case "grid":
      return { vertices: a * second, edges: 2 * a * second - a - second, shape: a };
    case "torus":
      return { vertices: a * second, edges: 2 * a * second, shape: a };
    case "random":
      return { vertices: a, edges: second, shape: a };
    case "pref":
      return { vertices: a, edges: (a - 1) * second, shape: second };
    case "ssca2":
      return { vertices: 2 ** a, edges: edgesInCliques(2 ** a, second) + Math.floor(2 ** a / 2), shape: second };
    default:
      return { vertices: 2 ** a, edges: 2 ** a * second, shape: a };
  }
}

function modelOf({ kind, vertices, shape }: Generator, stream: number): EdgeAt | undefined {
  if (kind === "torus") return torus(vertices, shape);
  if (kind === "pref") return attachment(shape, stream);
  return kind === "ssca2" ? cliques(vertices, shape, stream) : undefined;
}

export function parseGenerator(spec: string): Generator {
  const kind = oneOf("generator", spec.split(":")[0], Object.keys(FORMS) as Generator["kind"][]);
  const match = FORMS[kind].pattern.exec(spec.slice(kind.length + 1));
  if (!match) throw new InputError(`cannot generate "${spec}": write ${FORMS[kind].usage}`);
  const { vertices, edges, shape } = sizeOf(kind, Number(match[1]), match[2] ? Number(match[2]) : undefined);
  if (vertices === 0) throw new InputError(`cannot generate "${spec}": it has no vertices`);
  checkVertexCount(vertices, spec);
  if (edges > MAX_GENERATED_EDGES)
    throw new InputError(`${spec}: ${edges} edges are more than the limit of ${MAX_GENERATED_EDGES}`);
  return { kind, vertices, edges, directed: kind === "rmat" || kind === "random", shape };
}

/** Edges that share a pair of keys, so that a counter fits 32 bits however many edges there are. */
const BLOCK_EDGES = 2 ** 16;
/** Counters of one edge. The last is for its weight. */
const WORDS = 8;

/** The random word for a counter. With the second key, no block's words are a shifted copy of another's. */
function word(counter: number, key1: number, key2: number): number {
  let h = (Math.imul(counter, 0x9e3779b9) + key1) | 0;
  h = Math.imul(h ^ (h >>> 16), 0x85ebca6b) ^ key2;
  h = Math.imul(h ^ (h >>> 13), 0xc2b2ae35);
  return h ^ (h >>> 16);
}

/** Edges `first` up to `end`. Each block is overwritten by the next. */
export function* generateEdges(
  generator: Generator,
  seed: number,
  [first, end]: [number, number],
  weighted: boolean,
): Iterable<EdgeBlock> {
  const ends = new Int32Array(2 * BLOCK_EDGES);
  const weights = weighted ? new Float64Array(BLOCK_EDGES) : undefined;
  const stream = hash(Math.floor(seed / 2 ** 32), hash(seed, 0));
  const { kind, shape, vertices } = generator;
  const table = kind === "kron" || kind === "rmat" ? quadrantTable() : undefined;
  const model = modelOf(generator, stream);
  for (let edge = first; edge < end;) {
    const block = Math.floor(edge / BLOCK_EDGES);
    const skip = (edge % BLOCK_EDGES) | 0;
    const count = Math.min(BLOCK_EDGES - skip, end - edge) | 0;
    const key1 = hash(2 * block, stream) | 0;
    const key2 = hash(2 * block + 1, stream) | 0;
    if (table) {
      fillKronecker(ends, skip, count, key1, key2, shape, table);
      scramble(ends, 2 * count, shape, stream);
    } else if (model) {
      for (let i = 0; i < count; i++) [ends[2 * i], ends[2 * i + 1]] = model(edge + i);
      if (kind === "ssca2") scramble(ends, 2 * count, Math.round(Math.log2(vertices)), stream);
    } else if (kind === "grid") fillGrid(ends, edge, count, shape, vertices);
    else fillUniform(ends, skip, count, key1, key2, vertices);
    if (weights) fillWeights(weights, skip, count, key1, key2);
    yield { ends, weights, count };
    edge += count;
  }
}

/** Graph500's chances for the quadrants A, B, C and D. */
const QUADRANTS = [0.57, 0.19, 0.19, 0.05];
const LEVELS = 5;
const OUTCOMES = 4 ** LEVELS;
const THRESHOLD_BITS = 32 - 2 * LEVELS;

/**
 * Walker's alias table over the outcomes of five levels, so that one random word settles all five. An outcome is
 * five source bits above five target bits. Entry `i` holds the chance of keeping `i` above the outcome to take else.
 */
function quadrantTable(): Int32Array {
  const mass = Float64Array.from({ length: OUTCOMES }, (_, outcome) => {
    let chance = OUTCOMES;
    for (let level = 0; level < LEVELS; level++)
      chance *= QUADRANTS[2 * ((outcome >> (LEVELS + level)) & 1) + ((outcome >> level) & 1)];
    return chance;
  });
  const table = Int32Array.from(mass.keys());
  const light = [...table].filter((outcome) => mass[outcome] < 1);
  const heavy = [...table].filter((outcome) => mass[outcome] >= 1);
  while (light.length > 0 && heavy.length > 0) {
    const outcome = light.pop() as number;
    const alias = heavy[heavy.length - 1];
    table[outcome] = (Math.floor(mass[outcome] * 2 ** THRESHOLD_BITS) << (2 * LEVELS)) | alias;
    mass[alias] -= 1 - mass[outcome];
    if (mass[alias] < 1) light.push(heavy.pop() as number);
  }
  return table;
}

function fillKronecker(
  ends: Int32Array,
  skip: number,
  count: number,
  key1: number,
  key2: number,
  scale: number,
  table: Int32Array,
): void {
  const draws = Math.ceil(scale / LEVELS) | 0;
  for (let i = 0; i < count; i++) {
    let source = 0;
    let target = 0;
    for (let draw = 0; draw < draws; draw++) {
      const random = word((skip + i) * WORDS + draw, key1, key2);
      const entry = table[random & (OUTCOMES - 1)];
      // All ones to keep the drawn outcome. A branch here would be mispredicted half of the time.
      const keep = ((random >>> (2 * LEVELS)) - (entry >>> (2 * LEVELS))) >> 31;
      const outcome = ((random & keep) | (entry & ~keep)) & (OUTCOMES - 1);
      source = (source << LEVELS) | (outcome >> LEVELS);
      target = (target << LEVELS) | (outcome & ((1 << LEVELS) - 1));
    }
    // The levels are independent, so `scramble` may simply drop the spare ones.
    ends[2 * i] = source;
    ends[2 * i + 1] = target;
  }
}

/** A seeded bijection on the low `scale` bits, after which an id says nothing about its degree. */
function scramble(ids: Int32Array, count: number, scale: number, stream: number): void {
  const mask = (1 << scale) - 1;
  const shift = (scale + 1) >> 1;
  const key1 = hash(-1, stream) | 0;
  const key2 = hash(-2, stream) | 0;
  for (let i = 0; i < count; i++) {
    let id = Math.imul(ids[i] ^ key1, 0x9e3779b1) & mask;
    id = Math.imul(id ^ (id >>> shift) ^ key2, 0x85ebca6b) & mask;
    ids[i] = id ^ (id >>> shift);
  }
}

/** Row by row: the edges along the row, then those down from it. */
function fillGrid(ends: Int32Array, first: number, count: number, width: number, vertices: number): void {
  const perRow = 2 * width - 1;
  let rowStart = Math.floor(first / perRow) * width;
  let step = first % perRow;
  for (let i = 0; i < count && rowStart < vertices; i++) {
    const along = step < width - 1;
    const source = rowStart + (along ? step : step - (width - 1));
    ends[2 * i] = source;
    ends[2 * i + 1] = source + (along ? 1 : width);
    if (++step === perRow) {
      step = 0;
      rowStart += width;
    }
  }
}

function fillUniform(ends: Int32Array, skip: number, count: number, key1: number, key2: number, n: number): void {
  for (let i = 0; i < 2 * count; i++) {
    const counter = (2 * skip + i) * (WORDS / 2);
    // 48 bits, since 32 would favour some of a billion vertices over others.
    const fraction = ((word(counter, key1, key2) >>> 8) + (word(counter + 1, key1, key2) >>> 8) / 2 ** 24) / 2 ** 24;
    ends[i] = fraction * n;
  }
}

function fillWeights(weights: Float64Array, skip: number, count: number, key1: number, key2: number): void {
  for (let i = 0; i < count; i++) weights[i] = 1 + ((word((skip + i + 1) * WORDS - 1, key1, key2) >>> 1) % 255);
}
