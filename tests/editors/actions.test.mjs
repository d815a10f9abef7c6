// The actions of the packaged extension in a real VS Code. run.sh starts it.

import assert from "node:assert/strict";
import { test } from "node:test";
import {
  assertVerified,
  chooseAction,
  eventually,
  example,
  exists,
  goTo,
  lens,
  open,
  openAlone,
  page,
  pigeonhole,
  read,
  resolint,
  row,
  run,
  saveAll,
  setSettings,
  statusBar,
  statusBarShows,
  tab,
  toast,
  type,
  useVsCode,
  write,
} from "./workbench.mjs";

const dirty = () => page.locator(".tab.active.dirty").waitFor();
// VS Code gives an edited file its tab a moment later, and saves only those that have one.
const unsaved = (name) => page.locator(".tab.dirty", { hasText: name }).waitFor();
const explorer = (name) => page.locator(".explorer-folders-view").getByText(name, { exact: true });

useVsCode("actions", {
  "bicycle.cnf": example("bicycle.cnf"),
  "big.cnf": example("pigeons.cnf"),
  "big.lrat": example("pigeons.lrat"),
  "hard.cnf": pigeonhole(11),
  "small.cnf": pigeonhole(2),
});

test("removing a clause keeps the proof valid", async () => {
  await goTo(12, 1);
  await chooseAction("Remove redundant clause and update pigeons.lrat");
  await toast("Updated pigeons.lrat to fit").waitFor();
  await unsaved("pigeons.lrat");
  await saveAll();
  await eventually(
    "both files",
    () => read("pigeons.cnf").includes("p cnf 7 9") && read("pigeons.lrat").includes("0 1 4 2 0"),
  );
  assertVerified("pigeons.lrat");
});

test("a redundant resolution is reported and removed", async () => {
  await openAlone("pigeons.lrat");
  await run("Problems: Focus on Problems View");
  await page.locator(".markers-panel").getByText("is resolved again on every path").first().click();
  await open("pigeons.lrat");
  await goTo(2, 10);
  await chooseAction("Remove redundant resolution", "remove-resolution");
  await dirty();
  await saveAll();
  await eventually("the proof", () => !read("pigeons.lrat").includes("0 1 4 2 0"));
  assertVerified("pigeons.lrat");
  await run("View: Toggle Panel Visibility");
});

test("proving saves and shows a proof, and replaces a stale one on request", async () => {
  await openAlone("small.cnf");
  await chooseAction("Prove the formula unsatisfiable");
  await toast("small.cnf is unsatisfiable. The verified proof is in small.lrat").waitFor();
  await page.locator(".tab.active:not(.dirty)", { hasText: "small.lrat" }).waitFor();
  assertVerified("small.lrat", "small.cnf");
  await openAlone("small.cnf");
  write("small.lrat", "10 0 1 0\n");
  await run("resolint: Prove Formula Unsatisfiable");
  await page.locator(".notification-toast").getByRole("button", { name: "Replace" }).click();
  await toast("The verified proof is in small.lrat").waitFor();
  await saveAll();
  assertVerified("small.lrat", "small.cnf");
});

test("a satisfiable formula gets a model, and no offer to compress", async () => {
  await openAlone("bicycle.cnf");
  await type(">resolint: ");
  await row("List Forced Variables").waitFor();
  assert.equal(await row("Compress Proof").count(), 0);
  await page.keyboard.press("Escape");
  await run("resolint: Prove Formula Unsatisfiable");
  await toast("bicycle.cnf is satisfiable, with just these true: Bicycle").waitFor();
  assert.equal(await page.locator(".notification-toast .codicon-error").count(), 0);
  await statusBarShows("Valid model");
});

test("a search outlives a change of settings, can be cancelled, and names its time limit", async () => {
  await openAlone("hard.cnf");
  await run("resolint: Prove Formula Unsatisfiable");
  const progress = page.locator(".notification-toast", {
    hasText: "Prove the formula unsatisfiable: solving",
  });
  await progress.waitFor();
  setSettings({ "resolint.timeLimit": 1 });
  await statusBarShows("incomplete");
  await progress.getByRole("button", { name: "Cancel" }).click();
  await toast("on hard.cnf was cancelled").waitFor();
  await run("resolint: Prove Formula Unsatisfiable");
  await toast("timed out after 1 s").waitFor();
  setSettings({ "resolint.timeLimit": 6 });
});

test("opening the formula does not drop the shortest proof", async () => {
  await openAlone("big.lrat");
  await statusBarShows("Verified");
  await run("resolint: Search for the Shortest Proof");
  await toast("Search for the shortest proof").waitFor();
  await open("big.cnf");
  await toast("down from").waitFor();
  await unsaved("big.lrat");
  await saveAll();
  await eventually("the shorter proof", () => read("big.lrat").length < example("pigeons.lrat").length);
  assertVerified("big.lrat", "big.cnf");
});

test("a double-click compresses once, and fixing all makes no proof larger", async () => {
  write("big.cnf.lrat", example("pigeons.lrat"));
  await openAlone("big.cnf.lrat");
  await lens("Compress").dblclick();
  await toast("Compressed big.cnf.lrat from").waitFor();
  await goTo(1, 1);
  await page.keyboard.press("Control+z");
  await page.locator(".tab.dirty").waitFor({ state: "detached" });
  await statusBarShows("Verified");
  await run("Fix All");
  await dirty();
  await saveAll();
  await eventually("the fixed proof", () => read("big.cnf.lrat").length < example("pigeons.lrat").length);
});

test("all selected files are checked, and a proof is packed", async () => {
  await openAlone("pigeons.lrat");
  const choose = async (name, entry) => {
    await explorer(name).click({ button: "right" });
    await page.locator(".monaco-menu").getByText(entry).hover();
    await page.keyboard.press("Enter");
  };
  await explorer("big.lrat").click();
  await explorer("pigeons.lrat").click({ modifiers: ["Control"] });
  await choose("pigeons.lrat", "Check File on Disk");
  await toast("Checked 2 files: 2 passed").waitFor();
  await choose("small.lrat", "Pack Proof for Storage");
  // VS Code shows no toast for a message that closely follows several others.
  await run("Notifications: Show Notifications");
  await page.locator(".notifications-center").getByText("Wrote small.min.rpack: verified").waitFor();
  assertVerified("small.min.rpack", "small.cnf");
});

test("the choice of a formula is offered, takes effect at once, and survives a reload", async () => {
  write("lone.lrat", read("pigeons.lrat"));
  resolint("compress", "pigeons.cnf", "pigeons.lrat", "--to", "drat-binary", "-o", "binary.drat");
  await openAlone("binary.drat");
  await statusBar("Check on disk").click();
  await statusBar("No formula").click();
  await row("pigeons.cnf").waitFor();
  assert.equal(await row(".lrat").count(), 0);
  await row("pigeons.cnf").click();
  await statusBarShows("Verified");
  await openAlone("lone.lrat");
  await chooseAction("Check against pigeons.cnf");
  await statusBarShows("Verified");
  await page.reload();
  await statusBarShows("Well-formed");
  await open("lone.lrat");
  await statusBarShows("Verified");
});

test("auto-compression shows its work, its log and a rejected proof", async () => {
  await openAlone("pigeons.lrat");
  write("small.lrat", "10 0 1 0\n");
  await statusBar("Auto-compress: off").click();
  await statusBarShows(/5 written, .* saved, +1 rejected/);
  assert.ok(exists("lone.min.lrat"));
  assertVerified("pigeons.min.lrat");
  await statusBar("5 written").click();
  await page
    .locator(".output-view")
    .getByText(/rejected|compressed/)
    .first()
    .waitFor();
  await run("Problems: Focus on Problems View");
  await page.locator(".markers-panel").getByText("auto-compression rejected this file").waitFor();
  assert.equal(await tab("small.lrat").count(), 0);
});
