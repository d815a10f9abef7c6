// Tells the server which lines are in view, so that their findings and inlay hints are never the ones left out.

import * as vscode from "vscode";
import { isSynchronised } from "./files";

const scrollPause = 80;

function visibleRanges(document: vscode.TextDocument): vscode.Range[] {
  const editors = vscode.window.visibleTextEditors.filter((editor) => editor.document === document);
  return editors.flatMap(({ visibleRanges: [first, ...rest] }) =>
    first ? [first.union(rest.at(-1) ?? first)] : [],
  );
}

/** VS Code asks for the inlay hints of some lines beyond the view too, and those would use up its limit. */
export function narrowedToView(document: vscode.TextDocument, asked: vscode.Range): vscode.Range {
  const [first, ...rest] = visibleRanges(document).flatMap((range) => range.intersection(asked) ?? []);
  const { start, end } = first ? rest.reduce((all, range) => all.union(range), first) : asked;
  return new vscode.Range(Math.max(start.line - 2, 0), 0, end.line + 3, 0);
}

export function followView(
  send: (uri: string, ranges: object[]) => void,
  onRestart: vscode.Event<void>,
): vscode.Disposable {
  let timer: NodeJS.Timeout | undefined;
  const tell = () => {
    for (const document of new Set(vscode.window.visibleTextEditors.map((editor) => editor.document))) {
      if (isSynchronised(document.uri)) {
        const line = ({ line }: vscode.Position) => ({ line, character: 0 });
        const ranges = visibleRanges(document).map(({ start, end }) => ({
          start: line(start),
          end: line(end),
        }));
        send(document.uri.toString(), ranges);
      }
    }
  };
  const schedule = () => {
    clearTimeout(timer);
    timer = setTimeout(tell, scrollPause);
  };
  return vscode.Disposable.from(
    vscode.window.onDidChangeTextEditorVisibleRanges(schedule),
    vscode.window.onDidChangeVisibleTextEditors(schedule),
    onRestart(schedule),
    { dispose: () => clearTimeout(timer) },
  );
}
