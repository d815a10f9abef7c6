import dagre from "@dagrejs/dagre";
import type { Graph, GraphEdge, GraphNode } from "../protocol";

/** Of the 12 px monospace font that the style sheet sets. */
const characterWidth = 7.3;
const longestCaption = 28;
/** Below this the text cannot be read, and the page scrolls instead. */
const smallestScale = 0.75;
const largestScale = 1.25;

export interface Point {
  x: number;
  y: number;
}

export interface Size {
  width: number;
  height: number;
}

export interface Layout extends Size {
  scale: number;
  /** A box's point is its centre. */
  boxes: (Point & Size & { node: GraphNode })[];
  arrows: { edge: GraphEdge; points: Point[]; label: Point }[];
}

export function caption({ clause, hiddenPremises }: GraphNode): string {
  const shown =
    clause.length > longestCaption ? `${clause.slice(0, clause.lastIndexOf(" ", longestCaption))} …` : clause;
  return hiddenPremises > 0 ? `${shown} (+${hiddenPremises})` : shown;
}

/** Lays the graph out downwards or sideways, whichever fits the window better. */
export function layOut(graph: Graph, window: Size): Layout {
  const [down, across] = [inLayers(graph, "TB", window), inLayers(graph, "LR", window)];
  const best = down.scale >= Math.min(across.scale, 1) ? down : across;
  return { ...best, scale: Math.min(Math.max(best.scale, smallestScale), largestScale) };
}

function inLayers({ nodes, edges }: Graph, direction: "TB" | "LR", window: Size): Layout {
  const layers = new dagre.graphlib.Graph();
  layers.setGraph({ rankdir: direction, nodesep: 10, edgesep: 10, ranksep: 26, marginx: 12, marginy: 12 });
  const boxes = nodes.map((node, index) => {
    const characters = node.name.length + ": ".length + caption(node).length;
    const box = { node, x: 0, y: 0, width: characters * characterWidth + 18, height: 24 };
    layers.setNode(String(index), box);
    return box;
  });
  const routes = edges.map((edge) => {
    const width = String(edge.pivot ?? "").length * characterWidth + 6;
    const route = { edge, points: [] as Point[], x: 0, y: 0, width, height: 12, labelpos: "c" };
    layers.setEdge(String(edge.premise), String(edge.lemma), route);
    return route;
  });
  dagre.layout(layers);
  const { width = 1, height = 1 } = layers.graph() as Partial<Size>;
  return {
    width,
    height,
    scale: Math.min(window.width / width, window.height / height),
    boxes,
    arrows: routes.map(({ edge, points, x, y }) => ({ edge, points, label: { x, y } })),
  };
}
