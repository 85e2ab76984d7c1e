import type { Partitioner } from "../src/program/partitioner.js";
import dbh from "./dbh.js";
import random from "./random.js";

/** What `auto` goes by. Edges are counted before duplicates merge. */
export interface GraphShape {
  machines: number;
  edges: number;
  directed: boolean;
  /** The mean degree at the end of a random edge: about 4 for a road map or a grid, thousands where there are hubs. */
  endDegree: number;
  /** The share of edges whose ends are close in id order, next to the size of a machine's block of ids. */
  locality: number;
}

export function choosePartitioner(shape: GraphShape): Partitioner {
  return shape.machines === 1 ? random : dbh;
}
