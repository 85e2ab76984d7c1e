import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    // Tests start real processes, dozens at a time on a small machine. No test asserts on these times.
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
