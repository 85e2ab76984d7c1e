/** The entry point of a computing process. It exits when its standard input ends. */
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import { zeromq } from "../net/zeromq.js";
import { type Command, CoordinatorLink } from "./control/coordinator-link.js";
import { failureOf } from "./control/failure.js";
import type { Assignment } from "./control/messages.js";
import { allMachines, oneMachine } from "./hosted.js";
import { moduleInPackage } from "./installation.js";
import { InterruptiblePeers, Interruption } from "./interruptible.js";
import type { CreateService, WorkerContext } from "./types.js";

type Service = Record<string, (argument: unknown) => unknown>;

function readAssignment(): Promise<Assignment> {
  return new Promise((resolve) => {
    let text = "";
    process.stdin.setEncoding("utf8").on("data", (chunk) => {
      text += chunk;
      if (text.endsWith("\n")) resolve(JSON.parse(text));
    });
    process.stdin.on("end", () => process.exit(0)).on("error", () => process.exit(1));
  });
}

async function work(link: CoordinatorLink): Promise<void> {
  const hosted = link.assignment.inproc ? allMachines(link) : oneMachine(link);
  const { remote, team } = link.assignment;
  link.tell({ type: "listening", address: hosted.address, ...(remote && { threads: team.threads }) });
  const serviceFile = fileURLToPath(moduleInPackage(link.assignment.service));
  const { createService } = createRequire(import.meta.url)(serviceFile) as { createService: CreateService };
  let served: { service: Service; context: WorkerContext & { peers: InterruptiblePeers } }[] = [];
  const calls = new Set<Promise<void>>();

  async function call({ id, method, argument, machine }: Command & { type: "call" }): Promise<void> {
    const { service, context } = served[machine ?? 0];
    const { peers } = context;
    try {
      if (hosted.turnOf) await hosted.turnOf(peers.self);
      if (typeof service[method] !== "function") throw new Error(`there is no method "${method}"`);
      link.tell({ type: "result", id, value: await service[method](argument) }, peers.ledger);
    } catch (error) {
      link.tell({ type: "failed", failure: failureOf(error), machine, inCall: true });
    }
  }

  await link.listen(async (command) => {
    switch (command.type) {
      case "call": {
        const ended = call(command).finally(() => calls.delete(ended));
        calls.add(ended);
        return ended;
      }
      case "connect":
        served = (await hosted.connect(command.peers)).map((given) => {
          const context = { ...given, peers: new InterruptiblePeers(given.peers) };
          return { service: createService(context) as Service, context };
        });
        break;
      case "interrupt":
        for (const { context } of served) context.peers.interrupt();
        await Promise.all(calls);
        break;
      case "renew":
        await Promise.all(
          served.map(async ({ context }) => Object.assign(context, { peers: await context.peers.renew() })),
        );
    }
    link.tell({ type: "result", id: command.id, value: undefined });
  });
}

// Ctrl-C reaches the whole process group, and it is the parent that cleans up.
process.on("SIGINT", () => {});

// A spare process has time for this while it waits for its assignment.
zeromq();

void readAssignment().then((assignment) => {
  const link = new CoordinatorLink(assignment);
  // A call on the graph that a program did not await has nobody to hear of an interruption.
  process.on("uncaughtException", (error) => error instanceof Interruption || link.fail(error));
  return work(link).catch(link.fail);
});
