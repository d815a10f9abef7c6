// What a user does in VS Code, for the tests that start one.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { after, afterEach, before } from "node:test";
import { startVsCode } from "./code-server.mjs";

const { CODE_SERVER: install, VSIX: vsix, WORKSPACE: template, SCREENSHOTS: screenshots } = process.env;
export let page, workspace;

/** Starts VS Code before a file's tests, on a copy of the workspace with these further files. */
export function useVsCode(name, files = {}) {
  let stop;
  before(async () => {
    workspace = `${template}-${name}/pigeons`;
    fs.cpSync(template, workspace, { recursive: true });
    Object.entries(files).forEach(([file, text]) => write(file, text));
    ({ page, stop } = await startVsCode({ install, vsix, workspace }));
    await statusBarShows("Well-formed");
  });
  afterEach((test) => screenshot(`after ${test.name.slice(0, 40)}`));
  after(() => stop?.());
}

export const example = (name) => fs.readFileSync(new URL(`../../examples/${name}`, import.meta.url), "utf8");
export const read = (name) => fs.readFileSync(`${workspace}/${name}`, "utf8");
export const write = (name, text) => fs.writeFileSync(`${workspace}/${name}`, text);
export const exists = (name) => fs.existsSync(`${workspace}/${name}`);
export const screenshot = (name) =>
  page.screenshot({ path: `${screenshots}/${name}.png`, animations: "disabled" });
export const statusBar = (text) => page.locator(".statusbar-item").getByText(text).first();
export const statusBarShows = (text) => statusBar(text).waitFor();
export const lens = (text) =>
  page.locator(".codelens-decoration").getByText(text, { exact: typeof text === "string" });
export const toast = (text) => page.locator(".notification-toast").getByText(text).first();
export const tab = (name) => page.locator(".tab", { hasText: name });
export const row = (label) => page.locator(".quick-input-list .monaco-list-row", { hasText: label }).first();
export const webview = () => page.frameLocator("iframe.webview").last().frameLocator("iframe#active-frame");
export const resolint = (...words) =>
  execFileSync("resolint", words, { cwd: workspace, encoding: "utf8", stdio: "pipe" });
export const assertVerified = (proof, formula = "pigeons.cnf") =>
  assert.match(resolint("check", formula, proof), /^s VERIFIED/m);

/** No solver refutes it within hours from 11 holes on. */
export function pigeonhole(holes) {
  const upTo = (count) => [...Array(count).keys()];
  const sits = (pigeon, hole) => pigeon * holes + hole + 1;
  const clauses = upTo(holes + 1).flatMap((pigeon) => [
    upTo(holes).map((hole) => sits(pigeon, hole)),
    ...upTo(pigeon).flatMap((other) => upTo(holes).map((hole) => [-sits(pigeon, hole), -sits(other, hole)])),
  ]);
  return `p cnf ${holes * (holes + 1)} ${clauses.length}\n${clauses.map((clause) => `${clause.join(" ")} 0\n`).join("")}`;
}

export async function eventually(what, hasHappened) {
  for (const start = Date.now(); !(await hasHappened()); await page.waitForTimeout(100)) {
    assert.ok(Date.now() - start < 60_000, `timed out waiting for ${what}`);
  }
}

export async function type(text) {
  await page.keyboard.press("F1");
  await page.locator(".quick-input-box input").fill(text);
}

/** Types into the quick input, and takes the entry with that label. */
export async function pick(typed, label) {
  await type(typed);
  await row(label).click();
}

export const run = (command) => pick(`>${command}`, command);
export const goTo = (line, column) => pick(`:${line}:${column}`, `Go to line ${line}`);

export async function open(name) {
  await pick(`${workspace}/${name}`, name);
  await page.locator(".editor-group-container.active .tab.active", { hasText: name }).waitFor();
}

/** Starts a test with no message, no panel and only this file. */
export async function openAlone(name) {
  await page.keyboard.press("Escape");
  await saveAll();
  await run("View: Close All Editors");
  await run("Notifications: Clear All Notifications");
  await open(name);
}

/** The list does not follow new diagnostics, so it is opened until it has the action. */
export async function chooseAction(title, screenshotName) {
  const action = page.locator(".action-widget").getByText(title, { exact: true });
  await eventually(title, async () => {
    await page.keyboard.press("Escape");
    await page.keyboard.press("Control+.");
    return action.waitFor({ timeout: 2000 }).then(
      () => true,
      () => false,
    );
  });
  if (screenshotName) await screenshot(screenshotName);
  const focused = page.locator(".action-widget .monaco-list-row.focused");
  while ((await focused.getByText(title, { exact: true }).count()) === 0)
    await page.keyboard.press("ArrowDown");
  await page.keyboard.press("Enter");
}

export async function saveAll() {
  if ((await page.locator(".tab.dirty").count()) > 0) {
    await run("File: Save All Files");
    await eventually("the saving", async () => (await page.locator(".tab.dirty").count()) === 0);
  }
}

export function setSettings(settings) {
  fs.mkdirSync(`${workspace}/.vscode`, { recursive: true });
  write(".vscode/settings.json", JSON.stringify(settings));
}
