import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    // Several suites mostly wait, for a timeout or for the registry.
    maxWorkers: 3,
    // Tests start real processes, dozens at a time on a small machine. No test asserts on these times.
    testTimeout: 180_000,
    hookTimeout: 180_000,
  },
});
