// What the packaged extension shows in a real VS Code. run.sh starts it.

import assert from "node:assert/strict";
import { test } from "node:test";
import {
  chooseAction,
  eventually,
  example,
  goTo,
  lens,
  openAlone,
  page,
  row,
  run,
  screenshot,
  setSettings,
  statusBarShows,
  tab,
  toast,
  useVsCode,
  webview,
} from "./workbench.mjs";

const lines = (count, line) => [...Array(count).keys()].map((index) => `${line(index)}\n`).join("");
const hover = (text) => page.locator(".monaco-hover").getByText(text).first();

useVsCode("reading", {
  "bicycle.cnf": example("bicycle.cnf"),
  "many.cnf": `p cnf 2001 2001\n1 0\n${lines(2000, (index) => `1 ${index + 2} 0`)}`,
  "long.cnf": `p cnf 200 199\n${lines(199, (index) => `-${index + 1} ${index + 2} 0`)}`,
  "long.lrat": lines(
    100,
    (index) => `${200 + index} -1 200 0 ${lines(199, (id) => id + 1).replaceAll("\n", " ")}0`,
  ),
  "units.cnf": "p cnf 4 6\n1 0\n-1 2 0\n-2 3 4 0\n-2 3 -4 0\n-2 -3 4 0\n-2 -3 -4 0\n",
  "units.drat": "3 0\n0\n",
  "units.dpr": "-5 6 0\n5 5 6 0\n3 0\n0\n",
});

test("a redundant clause is faded, and hover gives the name and what implies it", async () => {
  await page.locator(".squiggly-inline-unnecessary").first().waitFor();
  await run("View: Toggle Primary Side Bar Visibility");
  await goTo(12, 1);
  await run("Show or Focus Hover");
  await hover("This clause follows from").waitFor();
  assert.match(
    await page.locator(".monaco-hover .markdown-hover").first().innerText(),
    /^ann_in_left \(variable 1\)/,
  );
  await screenshot("redundant-clause");
});

test("a diagnostic leads to its explanation", async () => {
  await page.locator(".monaco-hover a", { hasText: "redundant-clause" }).click();
  await webview().locator("h3", { hasText: "redundant-clause:" }).waitFor();
  assert.ok(
    await webview()
      .locator("body")
      .evaluate((body) => body.scrollWidth <= body.clientWidth),
  );
  await openAlone("pigeons.lrat");
  await goTo(5, 1);
  await chooseAction("Explain unused-lemma");
  await webview().locator("h3", { hasText: "unused-lemma:" }).waitFor();
});

test("a proof shows its verdict, its pivots and its derivation", async () => {
  await openAlone("pigeons.lrat");
  await statusBarShows("Verified");
  await lens(/verified against pigeons.cnf/).waitFor();
  await page.locator(".view-line").getByText("(-5)").first().waitFor();
  await goTo(7, 1);
  await run("resolint: Show Derivation Graph");
  await webview().locator(".edge.redundant").first().waitFor({ state: "attached" });
  assert.equal(await webview().locator(".node").count(), 17);
  await goTo(6, 1);
  await run("Show or Focus Hover");
  await hover("Assuming 2 3").waitFor();
  await screenshot("derivation");
});

test("the graph goes back, zooms, follows edits and leaves the tabs alone", async () => {
  const graph = webview();
  const width = async () => Number(await graph.locator("svg").getAttribute("width"));
  await graph.locator(".node.lemma", { hasText: "11: 2 4" }).dblclick();
  await tab("Derivation of 11").waitFor();
  await graph.getByText("Back").click();
  await tab("Derivation of 15").waitFor();
  await graph.getByText("Fit").click();
  const fitted = await width();
  await graph.getByLabel("Zoom in").click();
  assert.ok((await width()) > fitted);
  await graph.getByText("Fit").click();
  await graph.locator(".node.input").first().click();
  await tab("pigeons.cnf").waitFor();
  await tab("pigeons.lrat").click();
  await goTo(1, 1);
  await page.keyboard.insertText("c one\nc two\n");
  await eventually("a click to lead to the moved step", async () => {
    await graph.locator(".node.lemma", { hasText: "11: 2 4" }).click();
    return (await page.locator(".active-line-number").innerText()) === "4";
  });
  assert.equal(await tab("pigeons.lrat").count(), 1);
  await tab("pigeons.lrat").click();
  await goTo(9, 1);
  await run("Delete Line");
  await graph.getByText("This graph is stale: an edit has removed this step").waitFor();
  await run("File: Revert File");
});

test("an implied lemma of a DRAT proof is no dead end", async () => {
  await openAlone("units.drat");
  await statusBarShows("Verified");
  await run("resolint: Show Derivation Graph");
  await webview().locator(".node.lemma", { hasText: "implied: 2" }).dblclick();
  await tab("Derivation of implied").waitFor();
});

test("a PR proof is checked", async () => {
  await openAlone("units.dpr");
  await lens(/verified against units.cnf/).waitFor();
});

test("findings are counted, shown wherever the view is, and can be walked", async () => {
  await openAlone("many.cnf");
  await lens(/2,000 redundant clauses, 1 forced variable; 1,900 findings listed only when in view/).waitFor();
  await statusBarShows("2,000 redundant, 1 forced; not all listed");
  await goTo(1500, 1);
  await eventually(
    "faded clauses",
    async () => (await page.locator(".view-line:has(.squiggly-inline-unnecessary)").count()) > 20,
  );
  await run("resolint: Go to Next Finding");
  await statusBarShows("Ln 1501,");
});

test("each long step in view has pivots", async () => {
  await openAlone("long.lrat");
  await goTo(50, 1);
  await eventually("pivots on every line", async () => {
    const texts = await page.locator(".view-line").allInnerTexts();
    return texts.length > 20 && texts.every((text) => text.includes("(2)"));
  });
});

test("the forced variables and the meaning of an edit are listed by name", async () => {
  await openAlone("bicycle.cnf");
  await goTo(11, 1);
  await page.keyboard.insertText("2 0\n");
  await run("resolint: Compare Meaning with Saved File");
  await row("Motor").getByText("line 11").waitFor();
  await page.keyboard.press("Escape");
  await run("File: Revert File");
  await goTo(11, 1);
  await run("Delete Line");
  await page.keyboard.insertText("2 0\n");
  await run("Notifications: Clear All Notifications");
  await run("resolint: List Forced Variables");
  await row("Dynamo").getByText("always false").waitFor();
  await screenshot("backbone");
  await row("Battery").click();
  await row("-Motor | Battery").click();
  await statusBarShows("Ln 16,");
});

test("the settings show their defaults, and a bad one is named and voids no other", async () => {
  await openAlone("pigeons.cnf");
  await page.locator(".squiggly-inline-unnecessary").first().waitFor();
  setSettings({
    "resolint.effort": "most",
    "resolint.severity": { "redundant-clause": "off", "unused-lemmas": "off" },
  });
  await toast("`effort` is ignored").waitFor();
  await toast("`unused-lemmas`, which is no diagnostic code").waitFor();
  await page.locator(".squiggly-inline-unnecessary").first().waitFor({ state: "detached" });
  await run("Notifications: Clear All Notifications");
  await run("Preferences: Open Settings (UI)");
  await page.locator(".settings-editor").waitFor();
  await page.keyboard.type("resolint.maxFindings");
  await eventually(
    "the default",
    async () => (await page.locator('[data-key="resolint.maxFindings"] input').inputValue()) === "100",
  );
  await page.keyboard.press("Control+a");
  await page.keyboard.type("resolint.severity");
  await page.locator('[data-key="resolint.severity"]').getByText("Add Item").click();
  await page
    .locator('[data-key="resolint.severity"] option', { hasText: "unused-lemma" })
    .first()
    .waitFor({ state: "attached" });
});

test("the walkthrough opens an example, and the extension's page has its pictures", async () => {
  setSettings({});
  await openAlone("pigeons.cnf");
  await run("Welcome: Open Walkthrough");
  await row("Get started with resolint").click();
  await page.getByText("Open a Feature Model").click();
  await lens(/4 redundant clauses, 1 forced variable/).waitFor();
  await screenshot("walkthrough");
  await run("View: Close All Editors");
  await page.keyboard.press("Control+Shift+X");
  await page.locator(".extension-list-item", { hasText: "resolint" }).first().click();
  await eventually("the pictures", async () => {
    const widths = await webview()
      .locator("img")
      .evaluateAll((images) => images.map((image) => image.naturalWidth));
    return widths.length === 4 && widths.every((width) => width > 0);
  });
});
