/**
 * `unite`: connected components, in a number of exchanges that does not grow with the graph's diameter.
 *
 * Each machine unites its own replicas into pieces. Mirrors tell their masters their piece, which says that two pieces
 * touch, and those facts are merged up a tree of the machines. Machine 0 then holds every piece that touches another.
 * Where that is more than a machine's share, two things shrink it first:
 *
 * 1. flood.ts finds the giant component that most real graphs have, at a few bits a mirror.
 * 2. hooking.ts merges the pieces that are left with their neighbours, until few enough remain.
 *
 * Under the async engine, the pieces' names spread by `relax` instead.
 */
import { VertexSet } from "../../../graph/ids/vertex-set.js";
import { HAS_ANY } from "../../../graph/shard.js";
import { allReduce } from "../../../net/collectives.js";
import { concat, picked } from "../../../runtime/arrays.js";
import type { StepContext } from "../../step-context.js";
import { floodGiant } from "./flood.js";
import { mergeByHooking } from "./hooking.js";
import { localPieces, type Pieces } from "./local-pieces.js";
import { mergeOverTree, type Touches } from "./tree.js";

/** Any machine can hold this many pieces, whatever its share. */
const FEW_PIECES = 1 << 16;

type NamedPieces = Pick<Pieces, "root" | "name">;

/** The mirrors at `slots` tell their masters their piece. */
async function findTouches(
  { shard, links, run }: StepContext,
  { root, name }: NamedPieces,
  masterRoots: Int32Array,
  slots: Int32Array,
): Promise<Touches> {
  const batches = links.pack({ side: "mirrors", edges: HAS_ANY }, slots, (out, from, to) =>
    out.numbers(picked(name, picked(root.subarray(shard.masters), slots.subarray(from, to))), Int32Array),
  );
  const parts: Int32Array[][] = [[], []];
  await links.swap("gather", batches, (from, body) => {
    const [arrived, fields] = links.unpack({ side: "masters", edges: HAS_ANY }, from, body);
    parts[0].push(picked(name, picked(masterRoots, arrived)));
    parts[1].push(fields.numbers(new Int32Array(arrived.length), Int32Array));
  });
  run.endSuperstep(shard.masters);
  return [concat(Int32Array, parts[0]), concat(Int32Array, parts[1])];
}

/** Renames each piece by the least of all those, on any machine, that shared vertices join it to. */
export async function joinPieces(context: StepContext, pieces: NamedPieces): Promise<void> {
  const { shard, links, run } = context;
  const { peers } = links;
  const { root, name } = pieces;
  const masterRoots = picked(root, shard.slotMaster);
  /** Of the pieces that have a mirror, or a master with one. */
  const roots = new VertexSet(peers.workspace, root.length, [root.subarray(shard.masters), masterRoots]).members();
  const share = (shard.facts.vertices + shard.facts.quality.mirrors) / peers.machines;
  const most = run.settings.mostPieces ?? Math.max(FEW_PIECES, share);
  const crowded = peers.machines > 2 && (await allReduce(peers, "control", [roots.length]))[0] > most;

  const slots = crowded ? await floodGiant(context, root, name) : links.slotsOf({ side: "mirrors", edges: HAS_ANY });
  if (crowded) peers.workspace.endStage();
  const touches = await findTouches(context, pieces, masterRoots, slots);
  const own = picked(name, roots);
  const names = await (crowded
    ? mergeByHooking(context, touches, own, most)
    : mergeOverTree(peers, shard.facts.vertices, touches, own));
  for (let i = 0; i < roots.length; i++) name[roots[i]] = names[i];
}

/** Fills `piece` on every replica. `label` must be current on all mirrors. */
export async function unite(context: StepContext, label: Int32Array | undefined, piece: Int32Array): Promise<void> {
  const pieces = localPieces(context, label, piece);
  await joinPieces(context, pieces);
  pieces.nameAll();
  context.run.endSuperstep(context.shard.masters);
}
