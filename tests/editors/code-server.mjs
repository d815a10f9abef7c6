// Starts VS Code with an extension installed, and shows it in a headless browser.

import { execFileSync, spawn } from "node:child_process";
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";

const settings = {
  "breadcrumbs.enabled": false,
  "editor.fontFamily": "DejaVu Sans Mono",
  "editor.minimap.enabled": false,
  "extensions.autoCheckUpdates": false,
  "extensions.autoUpdate": false,
  "files.autoSave": "off",
  "files.refactoring.autoSave": false,
  "git.enabled": false,
  "json.schemaDownload.enable": false,
  "telemetry.telemetryLevel": "off",
  "update.mode": "none",
  "window.commandCenter": false,
  "workbench.activityBar.location": "hidden",
  "workbench.colorTheme": "Default Dark Modern",
  "workbench.enableExperiments": false,
  "workbench.startupEditor": "none",
};

function listeningAddress(server) {
  return new Promise((resolve, reject) => {
    let log = "";
    for (const stream of [server.stdout, server.stderr]) {
      stream.on("data", (data) => {
        log += data;
        const address = /listening on http:\/\/(127\.0\.0\.1:\d+)/.exec(log)?.[1];
        if (address) resolve(address);
      });
    }
    server.on("exit", () => reject(new Error(`code-server exited:\n${log}`)));
  });
}

/** Returns the browser's page, and a function that ends all that was started. */
export async function startVsCode({ install, vsix, workspace }) {
  const home = fs.mkdtempSync(`${workspace}-home-`);
  fs.mkdirSync(`${home}/data/User`, { recursive: true });
  fs.writeFileSync(`${home}/data/User/settings.json`, JSON.stringify(settings));
  fs.writeFileSync(`${home}/config.yaml`, "auth: none\n");
  const env = { PATH: process.env.PATH, HOME: home, EXTENSIONS_GALLERY: "{}" };
  const command = [
    path.join(install, "node_modules/code-server/out/node/entry.js"),
    ...[
      "--config",
      `${home}/config.yaml`,
      "--user-data-dir",
      `${home}/data`,
      "--extensions-dir",
      `${home}/extensions`,
    ],
    ...["--disable-telemetry", "--disable-update-check", "--disable-proxy", "--disable-workspace-trust"],
  ];
  execFileSync(process.execPath, [...command, "--install-extension", vsix], { env });
  const server = spawn(process.execPath, [...command, "--bind-addr", "127.0.0.1:0"], { env, detached: true });
  let browser;
  const stop = async () => {
    await browser?.close();
    if (server.exitCode === null) process.kill(-server.pid, "SIGKILL");
  };
  try {
    const address = await listeningAddress(server);
    browser = await createRequire(`${install}/`)("playwright-core").chromium.launch({
      executablePath: execFileSync("which", ["chromium"], { encoding: "utf8" }).trim(),
      args: [
        "--disable-gpu",
        "--disable-background-networking",
        "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
      ],
    });
    const page = await browser.newPage({ viewport: { width: 1100, height: 620 } });
    page.setDefaultTimeout(60_000);
    const payload = JSON.stringify([["openFile", `vscode-remote://${address}${workspace}/pigeons.cnf`]]);
    await page.goto(`http://${address}/?${new URLSearchParams({ folder: workspace, payload })}`);
    return { page, stop };
  } catch (error) {
    await stop();
    throw error;
  }
}
