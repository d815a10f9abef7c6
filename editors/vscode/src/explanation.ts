// The page that explains a diagnostic code, and the ways to it from a diagnostic.

import * as vscode from "vscode";
import { escapedHtml } from "./text";

const command = "resolint.explainDiagnostic";

export function codeOf({ code, source }: vscode.Diagnostic): string | undefined {
  return source === "resolint" && code !== undefined
    ? String(typeof code === "object" ? code.value : code)
    : undefined;
}

/** Makes the code a link, in the hover and among the problems. */
export function linkCode(diagnostic: vscode.Diagnostic): void {
  const value = codeOf(diagnostic);
  if (value) {
    const query = encodeURIComponent(JSON.stringify([value]));
    diagnostic.code = { value, target: vscode.Uri.from({ scheme: "command", path: command, query }) };
  }
}

export function explainingActions(diagnostics: readonly vscode.Diagnostic[]): vscode.CodeAction[] {
  return [...new Set(diagnostics.flatMap((diagnostic) => codeOf(diagnostic) ?? []))].map((code) => {
    const action = new vscode.CodeAction(`Explain ${code}`, vscode.CodeActionKind.QuickFix);
    action.command = { title: action.title, command, arguments: [code] };
    return action;
  });
}

/** The code at the cursor, or the one that the user picks. */
export async function pickCode({ document, selection }: vscode.TextEditor): Promise<string | undefined> {
  const all = vscode.languages.getDiagnostics(document.uri).filter(codeOf);
  const here = all.filter(({ range }) => range.intersection(selection));
  const codes = [
    ...new Set((here.length > 0 ? here : all).flatMap((diagnostic) => codeOf(diagnostic) ?? [])),
  ];
  if (codes.length === 0) {
    throw new Error("This file has no diagnostics.");
  }
  return codes.length === 1 ? codes[0] : vscode.window.showQuickPick(codes);
}

/** One tab for all explanations. It runs no script, since a plugin may have written the text. */
export class ExplanationPanel {
  private panel: vscode.WebviewPanel | undefined;

  show(code: string, text: string): void {
    if (!this.panel) {
      const place = { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true };
      this.panel = vscode.window.createWebviewPanel("resolint.explanation", code, place, {
        localResourceRoots: [],
      });
      this.panel.onDidDispose(() => (this.panel = undefined));
    }
    const [heading = "", ...paragraphs] = text
      .split("\n\n")
      .map((part) => escapedHtml(part).replace(/`([^`]+)`/g, "<code>$1</code>"));
    this.panel.title = code;
    this.panel.webview.html = `<!DOCTYPE html>
      <html lang="en">
        <head>
          <meta charset="utf-8">
          <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
        </head>
        <body style="max-width: 42em; line-height: 1.55">
          <h3>${heading}</h3>
          ${paragraphs.map((paragraph) => `<p>${paragraph}</p>`).join("")}
        </body>
      </html>`;
    this.panel.reveal(undefined, true);
  }

  dispose(): void {
    this.panel?.dispose();
  }
}
