import type { Graph } from "../protocol";

export interface ToPage {
  graph: Graph;
  /** Why the graph is not that of the present text, if it is not. */
  stale: string | undefined;
  canGoBack: boolean;
}

/** `node` is a position in the graph's nodes. */
export type FromPage =
  { action: "ready" } | { action: "back" } | { action: "reveal" | "descend"; node: number };
