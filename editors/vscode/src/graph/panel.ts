import * as vscode from "vscode";
import type { Location, Position } from "vscode-languageclient";
import { withFailureShown } from "../failure";
import type { Graph } from "../protocol";
import type { Server } from "../server";
import type { FromPage, ToPage } from "./messages";

/** The tab that draws a derivation. Its HTML is fixed; a file's text reaches it only as data. */
export class GraphPanel {
  private panel: vscode.WebviewPanel | undefined;
  private graph: Graph | undefined;

  constructor(
    private readonly server: Server,
    private readonly extensionUri: vscode.Uri,
  ) {}

  async show(uri: string, { line, character }: Position): Promise<void> {
    this.graph = await this.server.execute<Graph>("resolint.derivation", uri, { line, character });
    this.panel ??= this.createPanel();
    this.panel.title = `Derivation of ${this.graph.nodes[0]?.name ?? ""}`;
    this.panel.reveal(undefined, true);
    await this.draw();
  }

  dispose(): void {
    this.panel?.dispose();
  }

  private async draw(): Promise<void> {
    if (this.graph) {
      await this.panel?.webview.postMessage({ graph: this.graph } satisfies ToPage);
    }
  }

  private async receive(message: FromPage): Promise<void> {
    if (message.action === "ready") {
      return this.draw();
    }
    const node = this.graph?.nodes[message.node];
    if (node?.location) {
      const descends = message.action === "descend" && !node.isInput;
      await (descends ? this.show(node.location.uri, node.location.range.start) : reveal(node.location));
    }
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
            <span class="key input">input clause</span>
            <span class="key lemma">lemma</span>
            <span class="key redundant">redundant resolution</span>
          </header>
          <main></main>
          <footer>Arrows name their pivot. Click to go to a clause, double-click to descend.</footer>
          <script src="${webview.asWebviewUri(this.resource("out/page.js")).toString()}"></script>
        </body>
      </html>`;
    webview.onDidReceiveMessage((message: FromPage) => withFailureShown(() => this.receive(message)));
    panel.onDidDispose(() => (this.panel = undefined));
    return panel;
  }

  private resource(path: string): vscode.Uri {
    return vscode.Uri.joinPath(this.extensionUri, path);
  }
}

async function reveal({ uri, range: { start, end } }: Location): Promise<void> {
  await vscode.window.showTextDocument(vscode.Uri.parse(uri), {
    viewColumn: vscode.ViewColumn.One,
    preserveFocus: true,
    selection: new vscode.Range(start.line, start.character, end.line, end.character),
  });
}
