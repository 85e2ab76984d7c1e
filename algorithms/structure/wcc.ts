/** Weakly connected components, each named by its least vertex. */
import { defineAlgorithm } from "../../src/program/index.js";
import { COMPONENT_OPTIONS, describeComponents, findComponents } from "./components.js";
import { repairComponents } from "./repair-components.js";

export default defineAlgorithm({
  name: "wcc",
  description: "Connected components, direction ignored",
  options: COMPONENT_OPTIONS,
  usesWeights: false,

  run: (graph, options) => findComponents(graph, options, (part) => part.unite()),
  // A change can make a hub or unmake one, far from the components that it then parts or joins.
  repair: async (graph, { sizes, maxDegree }, earlier) =>
    maxDegree === undefined ? describeComponents(graph, await repairComponents(graph, earlier), sizes) : undefined,
});
