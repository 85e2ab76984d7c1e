/**
 * Hosts for tests and benchmarks: network namespaces on a bridge, which itself lies in a namespace, so that this
 * machine's own network is never touched. They need Linux, root and iproute2.
 */
import { execFileSync, spawnSync } from "node:child_process";

export interface Namespace {
  address: string;
  /** The words that start a command on this host. */
  inside: string[];
  /** Runs a command to its end and returns what it printed. */
  run(...command: string[]): string;
  /** Everything that runs on this host, all of which the caller has started. */
  pids(): number[];
  /** Limits what this host sends, to "100mbit" for example. */
  limit(rate: string): void;
  unplug(): void;
}

let networks = 0;

function run(...[program, ...args]: string[]): string {
  return execFileSync(program, args, { encoding: "utf8" });
}

function pidsIn(name: string): number[] {
  return run("ip", "netns", "pids", name).split("\n").filter(Boolean).map(Number);
}

/** `count` hosts that reach each other and nothing else. `close` ends what runs on them and removes them. */
export function makeNamespaces(count: number): { hosts: Namespace[]; close(): void } {
  const prefix = `gw${process.pid}-${networks++}`;
  const made: string[] = [];
  const add = (name: string): ((command: string) => string) => {
    run("ip", "netns", "add", name);
    made.push(name);
    return (command) => run("ip", "-n", name, ...command.split(" "));
  };
  const close = (): void => {
    for (const name of made.splice(0)) {
      const pids = pidsIn(name);
      if (pids.length > 0) spawnSync("sh", ["-c", 'kill -9 "$@"', "sh", ...pids.map(String)]);
      run("ip", "netns", "delete", name);
    }
  };
  try {
    const onSwitch = add(`${prefix}-switch`);
    onSwitch("link add name br0 up type bridge");
    const hosts = Array.from({ length: count }, (_, index): Namespace => {
      const [name, address] = [`${prefix}-${index}`, `10.77.0.${index + 1}`];
      const onHost = add(name);
      onSwitch(`link add name port${index} up master br0 type veth peer name eth0 netns ${name}`);
      for (const command of [`address add ${address}/24 dev eth0`, "link set eth0 up", "link set lo up"])
        onHost(command);
      const inside = ["ip", "netns", "exec", name];
      return {
        address,
        inside,
        run: (...command) => run(...inside, ...command),
        pids: () => pidsIn(name),
        limit: (rate) =>
          run(...inside, ...`tc qdisc replace dev eth0 root tbf rate ${rate} burst 64kb latency 100ms`.split(" ")),
        unplug: () => onSwitch(`link set port${index} nomaster`),
      };
    });
    return { hosts, close };
  } catch (error) {
    close();
    throw error;
  }
}
