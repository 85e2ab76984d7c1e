import { Mailbox } from "../../src/net/mailbox.js";
import { Ledger } from "../../src/net/traffic.js";
import { Workspace } from "../../src/runtime/workspace.js";

const NO_VOTES = Object.freeze([]);

function unaligned(body) {
  if (body.length === 0) return body;
  const { buffer, byteOffset } = Buffer.allocUnsafe(body.length + 1);
  const copy = new Uint8Array(buffer, byteOffset + 1, body.length);
  copy.set(body);
  return copy;
}

/**
 * `Peers` for machines inside one process. With `random`, each turn of the event loop delivers from a few links
 * chosen by it, so messages are delayed and interleaved while each link stays in order.
 */
export function memoryPeers(machines, random?, workspaces?) {
  const mailboxes = Array.from({ length: machines }, () => new Mailbox(machines));
  const queues = Array.from({ length: machines * machines }, () => []);
  let busy = [];
  // Hundreds of machines would each make every kernel's memory. They share it, as under `--transport inproc`.
  const shared = machines > 16 ? new Workspace() : undefined;
  // Some links are far slower than others for a whole run.
  const speed = Array.from({ length: machines * machines }, () => (random ? 0.02 + random() ** 2 : 1));
  const pump = () => {
    busy = busy.filter((link) => {
      const queue = queues[link];
      while (queue.length > 0 && (!random || random() < speed[link])) mailboxes[link % machines].deliver(queue.shift());
      return queue.length > 0;
    });
    if (busy.length > 0) setImmediate(pump);
  };
  return mailboxes.map((mailbox, self) => {
    const ledger = new Ledger(machines);
    const workspace = workspaces?.[self] ?? shared ?? new Workspace();
    // There is one heap, so the first machine's collection of garbage serves all.
    if (self > 0 && !shared) workspace.collectGarbage = () => {};
    return {
      self,
      machines,
      ledger,
      workspace,
      send(to, { kind, body, records, votes = NO_VOTES, tag = 0 }) {
        if (to === self) throw new Error("a machine sent to itself");
        ledger.count(kind, to, records, body.length);
        if (busy.length === 0) setImmediate(pump);
        const link = self * machines + to;
        if (queues[link].length === 0) busy.push(link);
        queues[link].push({ from: self, body: unaligned(body), votes: votes.length > 0 ? [...votes] : votes, tag });
      },
      receive: (from) => mailbox.receive(from),
      takeTagged: (wait) => mailbox.takeTagged(wait),
    };
  });
}
