import type { Partitioner } from "../src/program/partitioner.js";
import dbh from "./dbh.js";
import random from "./random.js";

export { choosePartitioner, type GraphShape } from "./auto.js";

export const PARTITIONERS: readonly Partitioner[] = [random, dbh];
