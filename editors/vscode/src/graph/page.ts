// Runs inside the graph's tab, and draws what the panel posts to it.

import type { Graph } from "../protocol";
import { caption, layOut, type Layout, type Point } from "./layout";
import type { FromPage, ToPage } from "./messages";

declare function acquireVsCodeApi(): { postMessage(message: FromPage): void };

const panel = acquireVsCodeApi();

/** Strings among the children become text nodes, never markup. */
function svg(
  tag: string,
  attributes: Record<string, string | number>,
  ...children: (Node | string)[]
): SVGElement {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) {
    element.setAttribute(name, String(value));
  }
  element.append(...children);
  return element;
}

/** A line through the points with its corners rounded off. */
function curve(points: Point[]): string {
  const pieces = points.map(({ x, y }, index) => {
    const [previous, next] = [points[index - 1], points[index + 1]];
    if (!previous || !next) {
      return `${previous ? "L" : "M"}${x},${y}`;
    }
    return `L${(previous.x + x) / 2},${(previous.y + y) / 2} Q${x},${y} ${(x + next.x) / 2},${(y + next.y) / 2}`;
  });
  return pieces.join(" ");
}

function arrowhead(id: string): SVGElement {
  const shape = { viewBox: "0 0 8 8", refX: 8, refY: 4, markerWidth: 8, markerHeight: 8 };
  return svg(
    "marker",
    { id, ...shape, markerUnits: "userSpaceOnUse", orient: "auto" },
    svg("path", { d: "M0,1 L8,4 L0,7 z" }),
  );
}

function drawArrow({ edge, points, label }: Layout["arrows"][number]): SVGElement {
  const role = edge.pivot === null ? "starts the chain" : `resolved on ${edge.pivot}`;
  return svg(
    "g",
    { class: edge.redundant === null ? "edge" : "edge redundant" },
    svg("title", {}, edge.redundant ?? role),
    svg("path", {
      d: curve(points),
      "marker-end": edge.redundant === null ? "url(#head)" : "url(#redundant-head)",
    }),
    svg("text", { ...label }, String(edge.pivot ?? "")),
  );
}

function drawBox({ node, x, y, width, height }: Layout["boxes"][number], index: number): SVGElement {
  const hidden = node.hiddenPremises > 0 ? `\n${node.hiddenPremises} of its premises are not shown` : "";
  const kind = `${node.isInput ? "input" : "lemma"}${index === 0 ? " root" : ""}`;
  const box = svg(
    "g",
    { class: `node ${kind}`, tabindex: 0, role: "button" },
    svg("title", {}, `${node.name}: ${node.clause}${hidden}`),
    svg("rect", { x: x - width / 2, y: y - height / 2, width, height, rx: node.isInput ? 2 : 12 }),
    svg("text", { x, y }, svg("tspan", { class: "name" }, `${node.name}:`), ` ${caption(node)}`),
  );
  box.addEventListener("click", () => panel.postMessage({ action: "reveal", node: index }));
  box.addEventListener("dblclick", () => panel.postMessage({ action: "descend", node: index }));
  box.addEventListener("keydown", ({ key, shiftKey }) => {
    if (key === "Enter") {
      panel.postMessage({ action: shiftKey ? "descend" : "reveal", node: index });
    }
  });
  return box;
}

function draw(graph: Graph, area: HTMLElement): void {
  const { width, height, scale, boxes, arrows } = layOut(graph, {
    width: area.clientWidth - 1,
    height: area.clientHeight - 1,
  });
  const size = { viewBox: `0 0 ${width} ${height}`, width: width * scale, height: height * scale };
  const heads = svg("defs", {}, arrowhead("head"), arrowhead("redundant-head"));
  area.replaceChildren(svg("svg", size, heads, ...arrows.map(drawArrow), ...boxes.map(drawBox)));
  area.querySelector(".root")?.scrollIntoView({ block: "center", inline: "center" });
}

const area = document.querySelector("main");
if (area) {
  let shown: Graph | undefined;
  const redraw = () => shown && draw(shown, area);
  window.addEventListener("message", ({ data }: MessageEvent<ToPage>) => {
    shown = data.graph;
    redraw();
  });
  window.addEventListener("resize", redraw);
  panel.postMessage({ action: "ready" });
}
