/** A program's `Graph` under the Pregel protocols, over the shard from shard.ts. It refuses by name what needs mirrors. */
import type { Shard } from "../../graph/shard.js";
import type { Algorithm } from "../../program/algorithm.js";
import type { InnerOutput } from "../../program/output.js";
import type { ConvergingIteration, Ending, Iteration, Relaxation, VectorIteration } from "../../program/steps.js";
import { InputError } from "../../runtime/errors.js";
import { NumberChecks } from "../checks/number-checks.js";
import { type AnyIteration, checkIteration, checkRelaxation } from "../checks/step-fields.js";
import { findProgram } from "../composition.js";
import { GraphView } from "../graph-view.js";
import type { Run } from "../run.js";
import { contextOf, type StepContext } from "../step-context.js";
import { iterateByMessages, relaxByMessages } from "./steps.js";

/** Beside those that are overridden here: the calls that concern masters alone. Any other is refused. */
const KEPT = "constructor degree random column attribute typedAttribute update updateAt reduce read notice progress";

export class PregelView extends GraphView {
  readonly #context: StepContext;
  readonly #numbers: NumberChecks;

  constructor(run: Run, shard: Shard) {
    super(run, shard);
    this.#context = contextOf(run, shard);
    this.#numbers = new NumberChecks(run.settings.checked);
    for (const name of Object.getOwnPropertyNames(GraphView.prototype)) {
      if (!KEPT.split(" ").includes(name) && !Object.hasOwn(PregelView.prototype, name))
        Object.defineProperty(this, name, { value: () => this.#refuse(`graph.${name}`) });
    }
  }

  #refuse(what: string): never {
    const name = this.#context.links.protocol.messages === "combined" ? "pregel-combined" : "pregel";
    throw new InputError(`${name} cannot run ${what}: it only sends messages along edges. Use another --protocol`);
  }

  override iterate(step: ConvergingIteration): Promise<Ending>;
  override iterate(step: Iteration | VectorIteration): Promise<number[]>;
  override iterate(given: Iteration | VectorIteration | ConvergingIteration): Promise<number[] | Ending> {
    const spec = given as AnyIteration;
    checkIteration(spec);
    const { gather, scatter, rounds } = spec;
    if (scatter) this.#refuse("an iterate with a scatter");
    if (gather?.bothEnds) this.#refuse("a gather with bothEnds");
    return this.#context.run.journal.call(["iterate", rounds === undefined ? "" : `rounds: ${rounds}`], () =>
      iterateByMessages(this.#context, this.#numbers.iteration(spec)),
    );
  }

  override relax(spec: Relaxation): Promise<void> {
    checkRelaxation(spec);
    const context = this.#context;
    return context.run.journal.call(["relax"], () => relaxByMessages(context, this.#numbers.relaxation(spec)));
  }

  /** A program that uses no weights is given another view, which must be of this kind too. */
  override run(given: string | Algorithm, options?: Record<string, unknown>): Promise<InnerOutput> {
    const { run } = this.#context;
    const program = findProgram(run, given);
    const within: Algorithm["run"] = (graph, values) =>
      program.run(new PregelView(run, GraphView.shardOf(graph as GraphView)), values);
    return super.run({ ...program, run: within }, options);
  }
}
