// What the server adds to the Language Server Protocol; docs/editors.md describes it.

import type { Location } from "vscode-languageclient";

export const languages = ["dimacs", "lrat", "drat", "frat", "tracecheck"];

export type ServerCommand =
  | "resolint.applyFix"
  | "resolint.checkFile"
  | "resolint.compressFile"
  | "resolint.derivation"
  | "resolint.explain"
  | "resolint.pair";

/** The parameters of the notification `resolint/status`. */
export interface Status {
  uri: string;
  state: "checking" | "verified" | "wellFormed" | "rejected" | "unpaired" | "unchecked";
  /** Findings are still being looked for. */
  busy: boolean;
  summary: string;
}

export interface GraphNode {
  /** The clause's id in the file. */
  name: string;
  clause: string;
  isInput: boolean;
  /** How many of its premises the graph leaves out. */
  hiddenPremises: number;
  location: Location | null;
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
