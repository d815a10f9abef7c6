// Puts into a packaged extension what vsce cannot: the pictures of its page, and the server's diagnostic codes.
//
// usage: node finishPackage.js VSIX CODES    CODES has the output of `resolint explain --format json`

import fs from "node:fs";
import AdmZip from "adm-zip";

interface Manifest {
  contributes: {
    configuration: {
      properties: { "resolint.severity": { additionalProperties: object; properties?: object } };
    };
  };
}

/** VS Code shows only pictures from the web or from within the page, and vsce refuses the latter. */
function withPictures(page: string): string {
  return page.replace(
    /\]\((\S+\.png)\)/g,
    (_, file: string) => `](data:image/png;base64,${fs.readFileSync(file, "base64")})`,
  );
}

function withCodes(text: string, listing: string): string {
  const { codes } = JSON.parse(listing) as { codes: { code: string; summary: string; severity: string }[] };
  const manifest = JSON.parse(text) as Manifest;
  const setting = manifest.contributes.configuration.properties["resolint.severity"];
  // An error stands in the way of a verdict, so its severity cannot be set.
  const adjustable = codes.filter(({ severity }) => severity !== "error");
  setting.properties = Object.fromEntries(
    adjustable.map(({ code, summary, severity }) => [
      code,
      { ...setting.additionalProperties, default: severity, description: summary },
    ]),
  );
  return JSON.stringify(manifest, undefined, 2);
}

const [vsix = "", codes = ""] = process.argv.slice(2);
const archive = new AdmZip(vsix);
archive.updateFile(
  "extension/package.json",
  Buffer.from(withCodes(archive.readAsText("extension/package.json"), fs.readFileSync(codes, "utf8"))),
);
archive.updateFile("extension/readme.md", Buffer.from(withPictures(fs.readFileSync("README.md", "utf8"))));
archive.writeZip();
