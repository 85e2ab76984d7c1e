export default {
  name: "colliding",
  options: { sourceColumn: { type: "string", description: "a name that the command line has" } },
  run: async () => ({}),
};
