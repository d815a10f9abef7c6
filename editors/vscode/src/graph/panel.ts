import * as vscode from "vscode";
import type { Range } from "vscode-languageclient";
import { reasonOf, withFailureShown } from "../failure";
import { reveal } from "../files";
import type { Graph, GraphNode } from "../protocol";
import type { Server } from "../server";
import type { FromPage, ToPage } from "./messages";
import { Trail, type Stop } from "./trail";

const typingPause = 250;

interface Shown {
  document: vscode.TextDocument;
  trail: Trail;
  graph: Graph;
  stale: string | undefined;
}

function asRange({ start, end }: Range): vscode.Range {
  return new vscode.Range(start.line, start.character, end.line, end.character);
}

/** The tab that draws a derivation. Its HTML is fixed; a file's text reaches it only as data. */
export class GraphPanel {
  private panel: vscode.WebviewPanel | undefined;
  private shown: Shown | undefined;
  /** Counts the reasons to ask anew, so that a late answer is known as such. */
  private generation = 0;
  private timer: NodeJS.Timeout | undefined;
  private readonly listeners: vscode.Disposable;

  constructor(
    private readonly server: Server,
    private readonly extensionUri: vscode.Uri,
  ) {
    this.listeners = vscode.Disposable.from(
      vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
        if (document === this.shown?.document && contentChanges.length > 0) {
          this.shown.trail.follow(contentChanges);
          this.outdate();
        }
      }),
      vscode.workspace.onDidCloseTextDocument(
        (document) => document === this.shown?.document && this.outdate(),
      ),
      // The server checks a proof again whenever its formula changes.
      server.onDidChangeStatus((status) => {
        if (status?.state === "checking" && status.uri === this.shown?.document.uri.toString()) {
          this.outdate();
        }
      }),
    );
  }

  async show(document: vscode.TextDocument, position: vscode.Position): Promise<void> {
    const graph = await this.fetch(document, { offset: document.offsetAt(position) });
    const root = graph.nodes[0]?.location;
    const trail = new Trail([{ offset: document.offsetAt(root ? asRange(root.range).start : position) }]);
    this.generation++;
    this.shown = { document, trail, graph, stale: undefined };
    this.panel ??= this.createPanel();
    this.panel.reveal(undefined, true);
    await this.draw();
  }

  dispose(): void {
    clearTimeout(this.timer);
    this.listeners.dispose();
    this.panel?.dispose();
  }

  private fetch(document: vscode.TextDocument, { offset, step }: Stop): Promise<Graph> {
    const { line, character } = document.positionAt(offset);
    return this.server.execute<Graph>(
      "resolint.derivation",
      document.uri.toString(),
      { line, character },
      step ?? null,
    );
  }

  private outdate(): void {
    if (this.shown) {
      this.generation++;
      this.shown.trail.forgetImplied();
      this.shown.stale = "the proof is being checked again";
      void this.draw();
      clearTimeout(this.timer);
      this.timer = setTimeout(() => void this.refresh(), typingPause);
    }
  }

  private async refresh(): Promise<void> {
    const [shown, generation] = [this.shown, ++this.generation];
    if (!shown) {
      return;
    }
    const stop = shown.trail.current;
    const obstacle = shown.document.isClosed ? "the proof is closed" : "an edit has removed this step";
    const outcome =
      stop && !shown.document.isClosed ? await this.fetch(shown.document, stop).catch(reasonOf) : obstacle;
    if (generation === this.generation) {
      Object.assign(
        shown,
        typeof outcome === "string" ? { stale: outcome } : { graph: outcome, stale: undefined },
      );
      await this.draw();
    }
  }

  private async draw(): Promise<void> {
    if (this.shown && this.panel) {
      const { graph, stale, trail } = this.shown;
      this.panel.title = `Derivation of ${graph.nodes[0]?.name ?? ""}`;
      await this.panel.webview.postMessage({ graph, stale, canGoBack: trail.canGoBack } satisfies ToPage);
    }
  }

  private async receive(message: FromPage): Promise<void> {
    if (message.action === "ready") {
      return this.draw();
    }
    if (message.action === "back") {
      this.shown?.trail.goBack();
      return this.refresh();
    }
    const node = this.shown?.graph.nodes[message.node];
    if (!this.shown || this.shown.stale !== undefined || !node) {
      return;
    }
    if (message.action === "descend" && !node.isInput && message.node > 0) {
      await this.descend(this.shown, node);
    } else if (node.location) {
      await reveal(vscode.Uri.parse(node.location.uri), asRange(node.location.range), true);
    }
  }

  private async descend({ document, trail }: Shown, { location, step }: GraphNode): Promise<void> {
    const stop = location
      ? { offset: document.offsetAt(asRange(location.range).start) }
      : { offset: 0, step: step ?? 0 };
    trail.push(stop);
    await this.refresh();
  }

  private createPanel(): vscode.WebviewPanel {
    const [scripts, media] = [this.resource("out"), this.resource("media")];
    const panel = vscode.window.createWebviewPanel(
      "resolint.derivation",
      "Derivation",
      { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true },
      { enableScripts: true, localResourceRoots: [scripts, media] },
    );
    const { webview } = panel;
    webview.html = `<!DOCTYPE html>
      <html lang="en">
        <head>
          <meta charset="utf-8">
          <meta http-equiv="Content-Security-Policy"
                content="default-src 'none'; script-src ${webview.cspSource}; style-src ${webview.cspSource}">
          <link rel="stylesheet" href="${webview.asWebviewUri(this.resource("media/graph.css")).toString()}">
        </head>
        <body>
          <header>
            <nav>
              <button id="back" disabled>Back</button>
              <button id="out" aria-label="Zoom out">−</button>
              <button id="in" aria-label="Zoom in">+</button>
              <button id="fit">Fit</button>
            </nav>
            <span class="key input">input</span>
            <span class="key lemma">lemma</span>
            <span class="key redundant">redundant resolution</span>
          </header>
          <aside role="status" hidden></aside>
          <main></main>
          <footer>Arrows name their pivot. Click to go to a clause, double-click to descend.</footer>
          <script src="${webview.asWebviewUri(this.resource("out/page.js")).toString()}"></script>
        </body>
      </html>`;
    webview.onDidReceiveMessage((message: FromPage) => withFailureShown(() => this.receive(message)));
    panel.onDidDispose(() => ([this.panel, this.shown] = [undefined, undefined]));
    return panel;
  }

  private resource(path: string): vscode.Uri {
    return vscode.Uri.joinPath(this.extensionUri, path);
  }
}
