import { vi } from "vitest";
import { Team } from "../../src/runtime/threads/team.js";
import { Workspace } from "../../src/runtime/workspace.js";

/** One for each machine, whose threads share out even the least work. Close their teams afterwards. */
export function eagerWorkspaces(threads, machines) {
  return Array.from({ length: machines }, () => new Workspace({ threads, cores: threads, eager: true }));
}

/** Keeps the main threads from taking tasks, as they would on a busy host, until the returned function is called. */
export function helpersAlone() {
  const spy = vi.spyOn(Team.prototype, "takeTask").mockReturnValue(false);
  return () => spy.mockRestore();
}
