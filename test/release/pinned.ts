/**
 * What earlier releases made, by the format version of their partitions and checkpoints. Those files are never written
 * again: a failure here means that users' partitions, checkpoints, cuts or scripts would break.
 */
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

const FOLDERS = { 1: "release-0.1.0", 2: "version-2", 3: "version-3" };

/** Version 3 is of checkpoints alone. */
export const VERSIONS = [1, 2];
export const CHECKPOINT_VERSIONS = Object.keys(FOLDERS).map(Number);

export const pinned = (version, name) =>
  fileURLToPath(new URL(`../store/${FOLDERS[version]}/${name}`, import.meta.url));

export const pinnedJson = (version, name) => JSON.parse(readFileSync(pinned(version, name), "utf8"));
