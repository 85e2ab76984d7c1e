/** The machines that a computing process is: one, with sockets to the others, or all of them. */
import { allToAll } from "../net/collectives.js";
import { LocalNetwork } from "../net/local-peers.js";
import { Mesh } from "../net/mesh.js";
import type { Peers } from "../net/peers.js";
import { portOf, tcpEndpoint } from "../net/sockets.js";
import { cpuSeconds } from "../runtime/cpu-time.js";
import { Workspace } from "../runtime/workspace.js";
import type { CoordinatorLink } from "./control/coordinator-link.js";
import type { PeerAddress } from "./control/messages.js";
import type { WorkerContext } from "./types.js";

export interface Hosted {
  address: PeerAddress;
  /** Returns when they have reached all others. */
  connect(addresses: PeerAddress[]): Promise<WorkerContext[]>;
  /** Waits until one of them may run. */
  turnOf?(machine: number): Promise<void>;
}

export function oneMachine(link: CoordinatorLink): Hosted {
  const { ledger, cutAfter, openFile } = link;
  const { machine, machines, remote, place, peerCredentials, team } = link.assignment;
  const brokenLinks = new Set<number>();
  const peers = new Mesh({
    self: machine,
    machines,
    ledger,
    workspace: new Workspace(team),
    place,
    credentials: peerCredentials,
    cutAfter,
    onBroken(to) {
      if (!brokenLinks.has(to)) link.tell({ type: "broken", to });
      brokenLinks.add(to);
    },
    onError: link.fail,
  });
  const endpointOf = (address: PeerAddress): string =>
    typeof address === "string"
      ? address
      : tcpEndpoint(address.host ?? (remote?.coordinatorHost as string), address.port);
  return {
    address: remote ? { host: remote.advertise, port: portOf(peers.endpoint) } : peers.endpoint,
    async connect(addresses: PeerAddress[]): Promise<WorkerContext[]> {
      await peers.connect(addresses.map(endpointOf));
      return [{ peers, emit: (event) => link.tell({ type: "event", event }), cpuSeconds, openFile }];
    },
  };
}

export function allMachines(link: CoordinatorLink): Hosted {
  const network = new LocalNetwork(link.assignment.machines, new Workspace(link.assignment.team));
  const join = async (peers: Peers): Promise<WorkerContext> => {
    // The greetings that sockets need, so that loading counts the same.
    await allToAll(peers, "ingress", () => undefined);
    return {
      peers,
      emit: (event) => link.tell({ type: "event", event, machine: peers.self }, peers.ledger),
      cpuSeconds: () => network.cpuSecondsOf(peers.self),
      openFile: link.openFile,
    };
  };
  return { address: "inproc", connect: () => Promise.all(network.peers.map(join)), turnOf: (m) => network.turnOf(m) };
}
