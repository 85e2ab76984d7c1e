/** The coordinator's calls on the workers. */
import { startCluster } from "../cluster/start-cluster.js";
import type { Cluster, ClusterHooks, ClusterOptions } from "../cluster/types.js";
import type { Sent } from "../net/traffic.js";
import type { Workspace } from "../runtime/workspace.js";
import type { Service } from "../worker/service.js";

type Argument<M extends keyof Service> = Parameters<Service[M]>[0];
type Outcome<M extends keyof Service> = Awaited<ReturnType<Service[M]>>;

/** What each process has sent, and its peak memory, the coordinator first. */
export interface Accounts {
  sent: Sent[];
  peakRssBytes: number[];
}

/** The workers' service, with types. */
export class Workers {
  /** For the kernels that unpack and write results here. */
  readonly workspace: Workspace;

  constructor(readonly cluster: Cluster) {
    this.workspace = cluster.workspace;
  }

  static async start(options: ClusterOptions, hooks: ClusterHooks): Promise<Workers> {
    return new Workers(await startCluster(options, new URL("../worker/service.cjs", import.meta.url), hooks));
  }

  one<M extends keyof Service>(machine: number, method: M, argument: Argument<M>): Promise<Outcome<M>> {
    return this.cluster.call(machine, method, argument) as Promise<Outcome<M>>;
  }

  each<M extends keyof Service>(method: M, argumentOf: (machine: number) => Argument<M>): Promise<Outcome<M>[]> {
    return Promise.all(
      Array.from({ length: this.cluster.machines }, (_, machine) => this.one(machine, method, argumentOf(machine))),
    );
  }

  all<M extends keyof Service>(method: M, argument: Argument<M>): Promise<Outcome<M>[]> {
    return this.each(method, () => argument);
  }

  /** Takes the traffic since the last call. */
  async account(): Promise<Accounts> {
    const accounts = await this.all("account", undefined);
    const processes = this.cluster.transport === "inproc" ? accounts.slice(-1) : accounts;
    const own = this.cluster.inCoordinator ? 0 : process.resourceUsage().maxRSS * 1024;
    return {
      sent: [this.cluster.ledger.take(), ...accounts.map(({ sent }) => sent)],
      peakRssBytes: [own, ...processes.map(({ peakRssBytes }) => peakRssBytes)],
    };
  }
}
