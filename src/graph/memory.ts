/** Below this, arrays are left for the collector to find in its own time. */
const WORTH_COLLECTING = 24 * 2 ** 20;

let abandoned = 0;

/**
 * Says that large arrays have just become garbage. V8 frees their memory only at a collection, which a loader
 * that makes few objects hardly ever triggers, so the peak would be the sum of all phases.
 */
export function abandon(bytes: number): void {
  abandoned += bytes;
  if (abandoned < WORTH_COLLECTING) return;
  abandoned = 0;
  globalThis.gc?.();
}
