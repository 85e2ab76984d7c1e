/** A service that does on a worker whatever a test of the cluster needs. */
import { createHash } from "node:crypto";
import { allToAll } from "../../dist/src/net/collectives.js";
import { InputError } from "../../dist/src/runtime/errors.js";

const digest = (bytes) => createHash("sha256").update(bytes).digest("hex");

export function createService({ peers, emit, openFile }) {
  const waiting = [];
  return {
    echo: (value) => value,
    about: () => ({ pid: process.pid, self: peers.self, execArgv: process.execArgv, env: { ...process.env } }),
    sent: () => peers.ledger.take(),
    emit,
    print: (text) => console.log(text),
    wait: () => new Promise((resolve) => waiting.push(resolve)),
    release: (value) => waiting.shift()(value),
    refuse(message) {
      throw new InputError(message);
    },
    crash(message) {
      throw new TypeError(message);
    },
    crashLater: (message) => new Promise(() => void Promise.reject(new Error(message))),
    exit: (status) => process.exit(status),
    allocate: (bytes) => new ArrayBuffer(bytes).byteLength,
    exhaustHeap() {
      for (const kept = []; ;) kept.push(new Array(100_000).fill(0.5));
    },
    /** Keeps the event loop from turning, as a long computation does, but leaves the cores to other tests. */
    block(seconds) {
      emit("blocking");
      return Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, seconds * 1000);
    },
    send({ to, messages }) {
      for (const message of messages) peers.send(to, { kind: "gather", records: 1, ...message });
    },
    receive: (from) => peers.receive(from),
    takeTagged: () => peers.takeTagged(true),
    /** Rounds of all-to-all. Returns the sum of the votes and the first bytes that arrived. */
    async exchange({ rounds, bytes }) {
      const batch = { body: new Uint8Array(bytes).fill(peers.self), records: 1 };
      let sum = 0;
      for (let round = 0; round < rounds; round++) {
        for (const { body, votes } of await allToAll(peers, "sync", () => batch, [1])) sum += votes[0] + (body[0] ?? 0);
      }
      return sum;
    },
    async read({ path, position = 0, length }) {
      const file = await openFile(path);
      const bytes = new Uint8Array(length ?? file.size);
      const count = await file.read(bytes, position);
      await file.close();
      return { size: file.size, count, digest: digest(bytes.subarray(0, count)) };
    },
  };
}
