import type { ProtocolName } from "../report/report.js";

/** The mechanisms that tell the four protocols apart. Nothing else in the engine knows their names. */
export interface Protocol {
  /** Masters sync only to mirrors whose edges can read the value. */
  readersOnly: boolean;
  /** Masters remember each mirror's partial sum, so only a change travels and no mirror is asked for its sum. */
  differences: boolean;
  /** Only changed values are synced, batches carry no ids, and monotone steps run on before they exchange. */
  compact: boolean;
}

export const PROTOCOL_RULES: Record<ProtocolName, Protocol> = {
  powergraph: { readersOnly: false, differences: false, compact: false },
  lightgraph: { readersOnly: true, differences: false, compact: false },
  ligraph: { readersOnly: true, differences: true, compact: false },
  compact: { readersOnly: true, differences: true, compact: true },
};
