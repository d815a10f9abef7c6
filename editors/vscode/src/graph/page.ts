// Runs inside the graph's tab, and draws what the panel posts to it.

import { caption, layOut, type Layout, type Point, type Size } from "./layout";
import type { FromPage, ToPage } from "./messages";

declare function acquireVsCodeApi(): { postMessage(message: FromPage): void };

const panel = acquireVsCodeApi();
const zoomStep = 1.25;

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

/** The graph in its scrolling area. */
class Drawing {
  private layout: Layout | undefined;
  private scale = 1;

  constructor(private readonly area: HTMLElement) {}

  draw({ graph }: ToPage): void {
    this.layout = layOut(graph, this.window());
    const { width, height, scale, boxes, arrows } = this.layout;
    const heads = svg("defs", {}, arrowhead("head"), arrowhead("redundant-head"));
    this.area.replaceChildren(
      svg(
        "svg",
        { viewBox: `0 0 ${width} ${height}` },
        heads,
        ...arrows.map(drawArrow),
        ...boxes.map(drawBox),
      ),
    );
    this.setScale(scale);
    this.area.querySelector(".root")?.scrollIntoView({ block: "center", inline: "center" });
  }

  /** Keeps the middle of the view where it is. */
  zoom(factor: number): void {
    const { area, scale } = this;
    const [x, y] = [area.scrollLeft + area.clientWidth / 2, area.scrollTop + area.clientHeight / 2];
    this.setScale(Math.min(Math.max(scale * factor, 0.1), 4));
    area.scrollTo(
      (x * this.scale) / scale - area.clientWidth / 2,
      (y * this.scale) / scale - area.clientHeight / 2,
    );
  }

  fit(): void {
    const [{ width, height }, own] = [this.window(), this.layout];
    this.setScale(own ? Math.min(width / own.width, height / own.height) : 1);
  }

  private window(): Size {
    return { width: this.area.offsetWidth - 1, height: this.area.offsetHeight - 1 };
  }

  private setScale(scale: number): void {
    this.scale = scale;
    for (const side of ["width", "height"] as const) {
      this.area.querySelector("svg")?.setAttribute(side, String((this.layout?.[side] ?? 0) * scale));
    }
  }
}

const [area, banner] = [document.querySelector("main"), document.querySelector("aside")];
if (area && banner) {
  const drawing = new Drawing(area);
  let shown: ToPage | undefined;
  window.addEventListener("message", ({ data }: MessageEvent<ToPage>) => {
    banner.hidden = data.stale === undefined;
    banner.textContent = `This graph is stale: ${data.stale ?? ""}.`;
    area.classList.toggle("stale", !banner.hidden);
    document.getElementById("back")?.toggleAttribute("disabled", !data.canGoBack);
    // An edit that leaves the picture as it is also leaves the zoom.
    const picture = (page?: ToPage) =>
      JSON.stringify(page?.graph, (key, value: unknown) => (key === "location" ? undefined : value));
    if (picture(data) !== picture(shown)) {
      drawing.draw(data);
    }
    shown = data;
  });
  window.addEventListener("resize", () => shown && drawing.draw(shown));
  const buttons = {
    back: () => panel.postMessage({ action: "back" }),
    in: () => drawing.zoom(zoomStep),
    out: () => drawing.zoom(1 / zoomStep),
    fit: () => drawing.fit(),
  };
  for (const [id, press] of Object.entries(buttons)) {
    document.getElementById(id)?.addEventListener("click", press);
  }
  area.addEventListener("wheel", (event) => {
    if (event.ctrlKey) {
      event.preventDefault();
      drawing.zoom(zoomStep ** -Math.sign(event.deltaY));
    }
  });
  panel.postMessage({ action: "ready" });
}
