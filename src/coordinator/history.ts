/** What a session needs, beside its loader, to make its graph again on new workers: the changes since it was loaded. */
import type { ChangeRequest } from "../worker/changes/apply.js";

/** Each change counts as its bytes and this many more, since each costs a rebuild when it is applied again. */
const BYTES_A_CHANGE = 64 * 2 ** 10;
const MOST_BYTES = 64 * 2 ** 20;

export class ChangeHistory {
  /** Nothing once they have been too many to keep. */
  changes: ChangeRequest[] | undefined = [];
  private bytes = 0;

  /** A job with checkpoints must always recover, so it keeps all. */
  constructor(private readonly keepsAll: boolean) {}

  add(request: ChangeRequest): void {
    for (const { batch, gone } of request.stages) {
      const { ids, ends, times, weights, attributes } = batch;
      const arrays = [ids, ends, times, weights, ...attributes.map(([, values]) => values)];
      this.bytes += arrays.reduce((sum, array) => sum + (array?.byteLength ?? 0), BYTES_A_CHANGE);
      this.bytes += gone.reduce((sum, id) => sum + id.length, 0);
    }
    if (this.keepsAll || this.bytes <= MOST_BYTES) this.changes?.push(request);
    else this.changes = undefined;
  }
}
