/** What the coordinator, the workers and their supervisors say to each other. */
import type { Credentials } from "../../net/security.js";
import type { Place } from "../../net/sockets.js";
import type { TeamSize } from "../../runtime/threads/team.js";
import type { Failure } from "./failure.js";

/** What all workers of one generation are told. A restart begins a new generation. */
export interface Generation {
  number: number;
  machines: number;
  /** Relative to the package's root. */
  service: string;
  peerCredentials: Credentials;
  /** Whether one process is all the machines. It then goes by the number 0. */
  inproc?: boolean;
  /** Seconds. */
  livenessTimeout: number;
}

/** All that a computing process knows at its start. It arrives on standard input, where no other user sees it. */
export interface Assignment extends Generation {
  machine: number;
  coordinator: string;
  credentials: Credentials;
  place: Place;
  team: TeamSize;
  /** Present when the job spans hosts. */
  remote?: {
    /** This host's name for its peers. Absent: whatever name they use for the coordinator's host. */
    advertise?: string;
    coordinatorHost: string;
  };
}

/** A socket file's endpoint, or a port. Without a host, the port is on the coordinator's. */
export type PeerAddress = string | { host?: string; port: number };

export type FileRequest = { path: string } | { path: string; position: number; length: number };

export interface FileAnswer {
  value?: unknown;
  failure?: Failure;
}

/** `machine` is there when one process is many machines. */
export type ToWorker =
  | { type: "connect"; id: number; peers: PeerAddress[] }
  | { type: "call"; id: number; method: string; argument: unknown; machine?: number }
  | { type: "interrupt" | "renew"; id: number }
  | ({ type: "file"; id: number } & FileAnswer);

export type FromWorker =
  | { type: "hello"; generation: number; machine: number }
  | { type: "listening"; address: PeerAddress; threads?: number }
  | { type: "result"; id: number; value: unknown }
  | { type: "event"; event: unknown; machine?: number }
  | { type: "failed"; failure: Failure; machine?: number; inCall?: boolean }
  | { type: "broken"; to: number }
  | { type: "file"; id: number; request: FileRequest };

/** `join` and `refused` must stay as they are, so that any two versions can tell that they differ. */
export type FromSupervisor =
  | { type: "join"; version: string; host: string }
  | { type: "pong" }
  | { type: "lost"; generation: number; cause: string }
  | { type: "leave" };

export interface Start {
  type: "start";
  generation: Generation;
  machine: number;
  ports?: [low: number, high: number];
  /** What the job asks for, and how many of its machines are on this one's host. */
  threads?: number;
  machinesOnHost: number;
  /** Whether the coordinator listens on all of its host's addresses. */
  everyInterface: boolean;
  /** Whether the worker's notices would only repeat the coordinator's, on the same terminal. */
  quiet: boolean;
}

export type ToSupervisor =
  | { type: "refused"; reason: string }
  | { type: "admitted"; spare: boolean; livenessTimeout: number }
  | { type: "ping" }
  | Start
  | { type: "halt" }
  | { type: "dismissed"; busy: boolean; failure?: string };
