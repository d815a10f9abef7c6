// What the server adds to the Language Server Protocol; docs/editors.md describes it.

import type { Location } from "vscode-languageclient";

export const languages = ["dimacs", "lrat", "drat", "frat", "tracecheck", "sat-model"];

export type ServerCommand =
  | "resolint.applyFix"
  | "resolint.backbone"
  | "resolint.checkFile"
  | "resolint.compressFile"
  | "resolint.derivation"
  | "resolint.diff"
  | "resolint.explain"
  | "resolint.goToFinding"
  | "resolint.pair"
  | "resolint.view"
  | "resolint.whyForced";

/** The parameters of the notification `resolint/status`. */
export interface Status {
  uri: string;
  state: "checking" | "verified" | "satisfies" | "wellFormed" | "rejected" | "unpaired" | "unchecked";
  /** Findings are still being looked for. */
  busy: boolean;
  summary: string;
  /** How many there are, and whether that is all. */
  findings?: string;
}

/** The parameters of the notification `resolint/autoCompress`. */
export interface Tally {
  /** The names of the files in hand. */
  working: string[];
  written: number;
  bytesSaved: number;
  rejected: number;
  failed: number;
}

export interface Forced {
  literal: number;
  /** Of its variable. */
  name: string;
}

export interface Backbone {
  satisfiable: boolean;
  complete: boolean;
  forced: Forced[];
}

export interface NamedClause {
  /** Both count from 1. */
  clause: number;
  line: number;
  literals: number[];
  text: string;
  /** In a difference: the true variables of an assignment that only this clause's formula rules out. */
  example?: string[];
}

export interface Core {
  minimal: boolean;
  clauses: NamedClause[];
}

export interface Difference {
  equivalent: boolean;
  complete: boolean;
  added: NamedClause[];
  lost: NamedClause[];
  becameForced: Forced[];
  ceasedForced: Forced[];
}

export interface GraphNode {
  /** The clause's id in the file. */
  name: string;
  clause: string;
  isInput: boolean;
  /** How many of its premises the graph leaves out. */
  hiddenPremises: number;
  /** Null for a lemma that the file leaves to the checker. */
  location: Location | null;
  /** Asks for a lemma's own derivation, in the same text. */
  step: number | null;
}

export interface GraphEdge {
  /** Both are positions in `Graph.nodes`. */
  premise: number;
  lemma: number;
  /** The literal that the premise propagates; null at the conflict. */
  pivot: number | null;
  /** Why the resolution is redundant, if it is. */
  redundant: string | null;
}

/** The derivation of `nodes[0]`. */
export interface Graph {
  nodes: GraphNode[];
  edges: GraphEdge[];
}
