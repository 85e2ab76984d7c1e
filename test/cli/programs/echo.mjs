/** Returns its options as its result, with vertices as their places in id order. */
export default {
  name: "echo",
  description: "Says what it was given",
  options: {
    maxDepth: { type: "integer", description: "how far to go", default: 3, min: 1 },
    from: { type: "vertex", description: "where to start" },
    via: { type: "vertices", description: "where to pass" },
    mode: { type: "string", description: "how to go", choices: ["fast", "slow"], default: "fast" },
    careful: { type: "boolean", description: "look first", default: true },
  },
  run: async (_, options) => ({ result: options }),
};
