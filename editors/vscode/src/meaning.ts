// Lists what a formula forces, and what its unsaved edits change in meaning.

import * as vscode from "vscode";
import { reveal } from "./files";
import type { Backbone, Core, Difference, Forced, NamedClause } from "./protocol";
import type { Server } from "./server";
import { withoutIcons } from "./text";

/** `line` counts from 1. */
type Item = vscode.QuickPickItem & { line?: number; literal?: number };

function section(label: string, items: Item[]): Item[] {
  return items.length > 0 ? [{ label, kind: vscode.QuickPickItemKind.Separator }, ...items] : [];
}

function variableItem({ literal, name }: Forced): Item {
  return { label: withoutIcons(name), description: `always ${String(literal > 0)}`, literal };
}

function clauseItem({ text, line, example }: NamedClause): Item {
  const names = example?.length
    ? `just these true: ${example.slice(0, 20).join(", ")}`
    : "every variable false";
  const detail = example && withoutIcons(`It rules out ${names}${example.length > 20 ? ", ..." : ""}`);
  return { label: withoutIcons(text), description: `line ${line}`, line, ...(detail && { detail }) };
}

async function pickAndFollow(server: Server, uri: vscode.Uri, title: string, items: Item[]): Promise<void> {
  const item =
    items.length > 0
      ? await vscode.window.showQuickPick(items, { title, matchOnDescription: true })
      : undefined;
  if (item?.line) {
    await reveal(uri, new vscode.Range(item.line - 1, 0, item.line - 1, 0), false);
  } else if (item?.literal) {
    const { clauses } = await server.execute<Core>("resolint.whyForced", uri.toString(), item.literal);
    await pickAndFollow(server, uri, `The clauses that force ${item.label}`, clauses.map(clauseItem));
  }
}

export async function showBackbone(server: Server, uri: vscode.Uri): Promise<void> {
  const { forced } = await server.execute<Backbone>("resolint.backbone", uri.toString());
  const having = (value: boolean) => forced.filter(({ literal }) => literal > 0 === value).map(variableItem);
  const items = [...section("dead", having(false)), ...section("core", having(true))];
  await pickAndFollow(server, uri, "Forced variables: pick one to see why", items);
}

export async function showDifference(server: Server, uri: vscode.Uri): Promise<void> {
  const { added, lost, becameForced, ceasedForced } = await server.execute<Difference>(
    "resolint.diff",
    uri.toString(),
  );
  // What only the saved file has cannot be followed in this one.
  const ofSaved = ({ label, description = "", detail }: Item): Item => ({
    label,
    description: `${description} in the saved file`,
    ...(detail && { detail }),
  });
  await pickAndFollow(server, uri, "What the unsaved edits change in meaning", [
    ...section("added", added.map(clauseItem)),
    ...section("lost", lost.map(clauseItem).map(ofSaved)),
    ...section("now forced", becameForced.map(variableItem)),
    ...section("no longer forced", ceasedForced.map(variableItem).map(ofSaved)),
  ]);
}
