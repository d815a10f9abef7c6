// Uses the packaged extension in a real VS Code. run.sh starts it. Each test goes on where the last ended.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { after, afterEach, before, test } from "node:test";
import { startVsCode } from "./code-server.mjs";

const { CODE_SERVER: install, VSIX: vsix, WORKSPACE: workspace, SCREENSHOTS: screenshots } = process.env;
let page, stop;

const read = (name) => fs.readFileSync(`${workspace}/${name}`, "utf8");
const screenshot = (name) => page.screenshot({ path: `${screenshots}/${name}.png`, animations: "disabled" });
const statusBarShows = (text) => page.locator(".statusbar-item").getByText(text).first().waitFor();

function assertVerified(proof) {
  const report = execFileSync("resolint", ["check", "pigeons.cnf", proof], { cwd: workspace, encoding: "utf8" });
  assert.match(report, /^s VERIFIED/m);
}

async function eventually(what, hasHappened) {
  for (let attempt = 0; !(await hasHappened()); attempt++) {
    assert.ok(attempt < 600, `timed out waiting for ${what}`);
    await page.waitForTimeout(100);
  }
}

/** Types into the quick input, and takes the entry with that label. */
async function pick(typed, label) {
  await page.keyboard.press("F1");
  await page.locator(".quick-input-box input").fill(typed);
  await page.locator(".quick-input-list .monaco-list-row", { hasText: label }).first().click();
}

const run = (command) => pick(`>${command}`, command);
const goTo = (line, column) => pick(`:${line}:${column}`, `Go to line ${line}`);

async function open(name) {
  await pick(`${workspace}/${name}`, name);
  await page.locator(".editor-group-container.active .tab.active", { hasText: name }).waitFor();
}

/** The list does not follow new diagnostics, so it is opened until it has the action. */
async function chooseQuickFix(title, screenshotName) {
  const action = page.locator(".action-widget").getByText(title, { exact: true });
  await eventually(title, async () => {
    await page.keyboard.press("Escape");
    await page.keyboard.press("Control+.");
    return action.waitFor({ timeout: 2000 }).then(() => true, () => false);
  });
  await screenshot(screenshotName);
  const focused = page.locator(".action-widget .monaco-list-row.focused");
  while ((await focused.getByText(title, { exact: true }).count()) === 0) await page.keyboard.press("ArrowDown");
  await page.keyboard.press("Enter");
  await page.locator(".tab.active.dirty").waitFor();
}

async function saveAll() {
  await run("File: Save All Files");
  await page.locator(".tab.dirty").first().waitFor({ state: "detached" });
}

before(async () => ({ page, stop } = await startVsCode({ install, vsix, workspace })));
afterEach(() => screenshot("latest"));
after(() => stop?.());

test("a redundant clause is faded, and hover says what implies it", async () => {
  await page.locator(".squiggly-inline-unnecessary").first().waitFor();
  await statusBarShows("Well-formed");
  await run("View: Toggle Primary Side Bar Visibility");
  await goTo(12, 1);
  await run("Show or Focus Hover");
  await page.locator(".monaco-hover").getByText("the other clauses imply this one").waitFor();
  await page.locator(".monaco-hover").getByText("This clause follows from").waitFor();
  await screenshot("redundant-clause");
  await page.keyboard.press("Escape");
});

test("a proof shows its verdict, its pivots and its derivation", async () => {
  await open("pigeons.lrat");
  await statusBarShows("Verified");
  await page.locator(".codelens-decoration").getByText("verified against pigeons.cnf").waitFor();
  await page.locator(".view-line").getByText("(-5)").first().waitFor();
  await goTo(7, 1);
  await run("resolint: Show Derivation Graph");
  const graph = page.frameLocator("iframe.webview").frameLocator("iframe#active-frame");
  await graph.locator(".edge.redundant").first().waitFor({ state: "attached" });
  assert.equal(await graph.locator(".node").count(), 17);
  await goTo(6, 1);
  await run("Show or Focus Hover");
  await page.locator(".monaco-hover").getByText("Assuming 2 3").waitFor();
  await screenshot("derivation");
  await graph.locator(".node.lemma", { hasText: "11: 2 4" }).dblclick();
  await page.locator(".tab", { hasText: "Derivation of 11" }).waitFor();
  await page.locator(".tab", { hasText: "Derivation of 11" }).click({ button: "middle" });
});

test("removing the clause keeps the proof valid", async () => {
  await open("pigeons.cnf");
  await goTo(12, 1);
  await chooseQuickFix("Remove redundant clause and update pigeons.lrat", "remove-clause");
  await saveAll();
  await eventually("both files", () => read("pigeons.cnf").includes("p cnf 7 9") && read("pigeons.lrat").includes("0 1 4 2 0"));
  assertVerified("pigeons.lrat");
});

test("a redundant resolution is reported and removed", async () => {
  await open("pigeons.lrat");
  await run("Problems: Focus on Problems View");
  await page.locator(".markers-panel").getByText("is resolved again on every path").first().click();
  await open("pigeons.lrat");
  await goTo(2, 10);
  await chooseQuickFix("Remove redundant resolution", "remove-resolution");
  await saveAll();
  await eventually("the proof", () => !read("pigeons.lrat").includes("0 1 4 2 0"));
  assertVerified("pigeons.lrat");
});

test("auto-compression can be turned on from the status bar", async () => {
  await page.locator(".statusbar-item").getByText("Auto-compress: off").click();
  await statusBarShows("Auto-compress: on");
  await eventually("the compressed proof", () => fs.existsSync(`${workspace}/pigeons.min.lrat`));
  assertVerified("pigeons.min.lrat");
});

test("a binary proof is checked on disk", async () => {
  const convert = ["compress", "pigeons.cnf", "pigeons.lrat", "--to", "drat-binary", "-o", "pigeons.drat"];
  execFileSync("resolint", convert, { cwd: workspace, stdio: "ignore" });
  await open("pigeons.drat");
  await page.locator(".statusbar-item").getByText("Check on disk").click();
  await page.locator(".notification-toast").getByText("pigeons.drat on disk: ✓ verified").waitFor();
  await statusBarShows("Verified");
});
