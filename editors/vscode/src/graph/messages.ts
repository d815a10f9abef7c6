import type { Graph } from "../protocol";

export interface ToPage {
  graph: Graph;
}

/** `node` is a position in the graph's nodes. */
export type FromPage = { action: "ready" } | { action: "reveal" | "descend"; node: number };
