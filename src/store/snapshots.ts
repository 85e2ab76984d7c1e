/**
 * A checkpoint directory: one folder of archives for each snapshot, and a manifest that names the last whole one.
 * Machines write their own archives. Machine 0 moves the manifest on when all have, and only then removes the old.
 */
import { existsSync } from "node:fs";
import { mkdir, readdir, rm } from "node:fs/promises";
import { join } from "node:path";
import type { Checkpoints, Snapshot } from "../engine/recovery/journal.js";
import { openLocalFile } from "../io/sources/local-file.js";
import { allNumbers } from "../net/collectives.js";
import type { Peers } from "../net/peers.js";
import { InputError, messageOf } from "../runtime/errors.js";
import { encodeArchive, readArchive } from "./archive.js";
import { readManifest, writeDurably, writeManifest } from "./manifest.js";
import { upgradeSnapshot } from "./old-snapshots.js";

/** Also the version of the built-in algorithms' calls, which a snapshot depends on. old-snapshots.ts reads earlier ones. */
const CHECKPOINT_VERSION = 4;
const MANIFEST = "gasworks-checkpoint.json";
const FOLDER = /^snapshot-[\da-f]+-\d+$/;

/** What must be the same for a snapshot to belong to a run, by the words that a refusal uses. */
export type RunIdentity = Record<string, string>;

export interface CheckpointRequest {
  directory: string;
  every: number;
  /** Whether another job's snapshot is to be continued. */
  resume: boolean;
  /** Hexadecimal, and the same for every attempt at one run. */
  token: string;
}

interface Manifest {
  token: string;
  identity: RunIdentity;
  superstep: number;
  checksums: number[];
  /** The run ended well, so the next may start afresh here. */
  finished: boolean;
}

/** Versions 1 and 2 have neither number. */
interface Stored extends Snapshot {
  formatVersion?: number;
  /** The version under which the run began, whose built-in algorithms it must go on with. */
  beganUnder?: number;
}

const folderOf = (token: string, superstep: number): string => `snapshot-${token}-${superstep}`;
const partOf = (directory: string, folder: string, machine: number): string =>
  join(directory, folder, `machine-${machine}.snapshot`);

/** Makes the directory, and refuses to start afresh over the only trace of a job that did not finish. */
export async function checkDirectory({
  directory,
  resume,
  token,
}: Omit<CheckpointRequest, "every">): Promise<Manifest | undefined> {
  await mkdir(directory, { recursive: true }).catch((error) =>
    Promise.reject(new InputError(`cannot use --checkpoint ${directory}: ${messageOf(error)}`)),
  );
  const manifest = await readManifest<Manifest>(join(directory, MANIFEST), CHECKPOINT_VERSION);
  if (!manifest || resume || manifest.token === token) return manifest;
  if (manifest.finished) return undefined;
  throw new InputError(
    `${directory} holds a snapshot of a job that did not finish: pass --resume to continue it, or remove the directory`,
  );
}

/** The partitioner that cut the graph of the snapshot in `directory`, if there is one. */
export async function snapshotPartitioner(directory: string): Promise<string | undefined> {
  return (await readManifest<Manifest>(join(directory, MANIFEST), CHECKPOINT_VERSION))?.identity.partitioner;
}

/** The count of machines of the snapshot that a job with these options would continue, if there is one. */
export async function snapshotMachines({
  checkpoint,
  resume,
}: {
  checkpoint?: string;
  resume?: boolean;
}): Promise<number | undefined> {
  if (!resume || checkpoint === undefined) return undefined;
  return (await readManifest<Manifest>(join(checkpoint, MANIFEST), CHECKPOINT_VERSION))?.checksums.length;
}

async function removeFoldersBut(directory: string, kept: string | undefined): Promise<void> {
  for (const name of await readdir(directory)) {
    if (FOLDER.test(name) && name !== kept) await rm(join(directory, name), { recursive: true, force: true });
  }
}

/** Every machine must see what machine 0 makes, or a snapshot would not outlive the loss of a host. */
async function checkShared(peers: Peers, { directory, token }: CheckpointRequest): Promise<void> {
  const probe = join(directory, folderOf(token, 0));
  if (peers.self === 0) await mkdir(probe, { recursive: true });
  await allNumbers(peers, "output", []);
  if (!existsSync(probe))
    throw new InputError(
      `machine ${peers.self} does not see the same ${directory} as machine 0: --checkpoint needs a directory that all hosts share`,
    );
}

/** A switch that is off is as good as none, so a snapshot outlasts an algorithm's gaining one. */
function withoutOffSwitches(text = ""): string {
  return text.replace(/(?<=[{,])"[^"\\]+":false,?/g, "").replace(/,}(?=$| within )/, "}");
}

async function load(peers: Peers, directory: string, manifest: Manifest, identity: RunIdentity): Promise<Stored> {
  const differing = Object.keys(identity).find(
    (key) => withoutOffSwitches(identity[key]) !== withoutOffSwitches(manifest.identity[key]),
  );
  if (differing) {
    throw new InputError(
      `the snapshot in ${directory} is of a run with another ${differing}: ${manifest.identity[differing]}, not ${identity[differing]}`,
    );
  }
  const path = partOf(directory, folderOf(manifest.token, manifest.superstep), peers.self);
  if (!existsSync(path)) throw new InputError(`the snapshot in ${directory} is damaged: ${path} is missing`);
  const snapshot = await readArchive<Stored>(await openLocalFile(path), path, manifest.checksums[peers.self]);
  return snapshot.formatVersion ? snapshot : { ...upgradeSnapshot(snapshot), beganUnder: 2 };
}

/** Called by all machines at the start of a run. */
export async function openCheckpoints(
  peers: Peers,
  request: CheckpointRequest,
  identity: RunIdentity,
  onNotice: (text: string) => void,
): Promise<Checkpoints & { beganUnder: number }> {
  const { directory, every, token } = request;
  const manifest = await checkDirectory(request);
  await checkShared(peers, request);
  const resume = manifest && (await load(peers, directory, manifest, identity));
  if (peers.self === 0 && manifest) onNotice(`continuing from the snapshot of superstep ${manifest.superstep}`);
  else if (peers.self === 0 && request.resume)
    onNotice(`${directory} holds no snapshot, so the run starts from the beginning`);
  const beganUnder = resume?.beganUnder ?? CHECKPOINT_VERSION;
  return {
    every,
    beganUnder,
    resume,
    async save(snapshot: Snapshot, superstep: number, peers: Peers): Promise<void> {
      const folder = folderOf(token, superstep);
      const { pieces, checksum } = encodeArchive({ formatVersion: CHECKPOINT_VERSION, beganUnder, ...snapshot });
      await mkdir(join(directory, folder), { recursive: true });
      await writeDurably(partOf(directory, folder, peers.self), pieces);
      // As output, so that checkpoints leave the compute traffic as it would have been.
      const checksums = (await allNumbers(peers, "output", [checksum])).flat();
      if (peers.self === 0) {
        await writeManifest(join(directory, MANIFEST), CHECKPOINT_VERSION, {
          token,
          identity,
          superstep,
          checksums,
          finished: false,
        } satisfies Manifest);
        await removeFoldersBut(directory, folder);
      }
      // Otherwise another machine could begin the next snapshot while machine 0 is still removing folders.
      await allNumbers(peers, "output", []);
    },
  };
}

/** Called on machine 0 when the run's results are safe. The last snapshot stays, but no longer blocks a new run. */
export async function markFinished(directory: string): Promise<void> {
  const manifest = await readManifest<Manifest>(join(directory, MANIFEST), CHECKPOINT_VERSION);
  if (manifest) await writeManifest(join(directory, MANIFEST), CHECKPOINT_VERSION, { ...manifest, finished: true });
  await removeFoldersBut(directory, manifest && folderOf(manifest.token, manifest.superstep));
}
