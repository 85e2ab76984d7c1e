/** What the processes of a job promise to the code that runs on them. It knows nothing of graphs. */
import type { OpenFile } from "../io/types.js";
import type { Peers } from "../net/peers.js";
import type { Ledger } from "../net/traffic.js";
import type { Workspace } from "../runtime/workspace.js";

/** What both ends of a job across hosts can be told. */
export interface NetworkOptions {
  /** The path of a file from `createKeyFile`, or `-` for standard input. With `hosts`, the default is a fresh key. */
  key?: string;
  /** Listens beyond the loopback without encryption or authentication. */
  insecure?: boolean;
  /** The name or address by which the others reach this host. Default: that of the interface that leads to them. */
  advertise?: string;
  /** `LOW-HIGH`: the ports on which workers may listen for each other. Default: any that is free. */
  ports?: string;
  /** Seconds to wait for the workers, or for the coordinator. Default 300. */
  joinTimeout?: number;
}

export type Transport = "ipc" | "tcp" | "inproc";

export interface ThreadOptions {
  /** Threads for each machine, 1 to 256. Default: its host's cores, or its container's quota, over the machines there. */
  threads?: number;
}

/** Where the workers run and how they are reached. */
export interface ClusterOptions extends NetworkOptions, ThreadOptions {
  /** Worker processes, 1 to 256. Default: one a core. */
  machines?: number;
  /** For local jobs. `tcp` binds 127.0.0.1. With `inproc`, all machines share one worker process. Default `ipc`. */
  transport?: Transport;
  /** `tcp://HOST:PORT`: wait there for workers instead of starting them. */
  listen?: string;
  /** A file of hosts on which to start workers over ssh. */
  hosts?: string;
  /** Seconds after which a stopped or cut-off worker is lost. A busy one never is. Default 15. */
  livenessTimeout?: number;
  /** The ssh command and its options, with quotes as in a shell. Default `ssh`. */
  ssh?: string;
  /** What a host's shell runs to start gasworks. Default: this Node.js and this installation, at the same paths. */
  remoteCommand?: string;
}

export interface JoinOptions extends NetworkOptions, ThreadOptions {
  /** Aborting leaves the job. The call rejects with the signal's reason. */
  signal?: AbortSignal;
  /** Something the user should hear, such as which machine this worker has become. */
  onNotice?: (text: string) => void;
}

/** The coordinator's handle on its workers. Values that cross are JSON, with Infinity, NaN and typed arrays too. */
export interface Cluster {
  readonly machines: number;
  /** The most that any machine has. */
  readonly threads: number;
  readonly transport: Transport;
  /** For the kernels that the coordinator runs itself. Its threads end with the cluster. */
  readonly workspace: Workspace;
  /** Whether the one machine runs in the coordinator's own process. */
  readonly inCoordinator?: boolean;
  /** What the coordinator has sent. All of it counts as ingress. */
  readonly ledger: Ledger;
  /**
   * Runs a method of one worker's service. Calls to a worker start in order. If any worker throws or is lost,
   * every pending and later call rejects with the first cause: an `InputError` as it was thrown, a
   * `MachineLostError`, or a `JobError` that names the machine.
   */
  call(machine: number, method: string, argument: unknown): Promise<unknown>;
  /** Rejects every pending and later call with `reason`, as if a worker had thrown it. */
  interrupt(reason: unknown): void;
  /**
   * After a worker has thrown, or `interrupt`: ends the calls that are still under way, and lets new ones be made. The
   * services stay as they are. A worker that does not stop within `seconds` is lost.
   */
  settle(seconds: number): Promise<void>;
  /** From now on, workers that have no call to answer do not keep this process alive. They end with it. */
  unref(): void;
  /** After a `MachineLostError`: replaces what was lost and gives every machine a fresh service and fresh peers. */
  restart(): Promise<void>;
  /** Ends every worker, busy or not, and removes what the job created. Pending calls reject. Safe to repeat. */
  close(): Promise<void>;
}

export interface ClusterHooks {
  /** Something that a worker passed to `emit`. */
  onEvent(machine: number, event: unknown): void;
  /** Something the user should hear, such as a refused worker or how many have joined. */
  onNotice(text: string): void;
  /** Closes the cluster, also while it starts. Calls then reject with the signal's reason. */
  signal?: AbortSignal;
  /** Whether workers that cannot see the file at this absolute path may read it through the coordinator. */
  mayServe(path: string): boolean;
}

/** What a worker hands to its service. */
export interface WorkerContext {
  /** To all machines. Its ledger also counts what goes to the coordinator, as output. `settle` replaces it. */
  peers: Peers;
  emit(event: unknown): void;
  /** This machine's CPU time so far. */
  cpuSeconds(): number;
  /** Opens the coordinator's file at this absolute path: on this host if it is the same file, else streamed. */
  openFile: OpenFile;
}

/** A module that workers load by its URL exports this as `createService`. */
export type CreateService = (context: WorkerContext) => object;
