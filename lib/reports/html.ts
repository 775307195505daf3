import { createHash } from "node:crypto";
import type { Stores } from "../run/engine.ts";
import type { RunResult } from "../run/result.ts";
import { packed, reportData } from "./html-data.ts";
import { asEntities, staticSummary, titleOf } from "./html-summary.ts";
import { harmless } from "./wording.ts";

const MAX_TITLE = 80;

/** The viewer and one run, as a file that needs no network and survives mail: ASCII, in short lines. */
export async function htmlReport(
  stores: Stores,
  result: RunResult,
  viewer: { script: string; style: string },
): Promise<string> {
  const data = packed(JSON.stringify(await reportData(stores, result)));
  const [script, style] = [ownLines(viewer.script), ownLines(viewer.style)];
  const policy = `default-src 'none'; script-src ${hashOf(script)}; style-src ${hashOf(style)}; img-src data:; base-uri 'none'; form-action 'none'`;
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${asEntities(harmless(titleOf(result)).slice(0, MAX_TITLE))}</title>
<link rel="icon" href="data:,">
<style>${style}</style>
</head>
<body>
<div id="app">
${staticSummary(result)}
</div>
<script type="application/gzip" id="report">
${data.replace(/.{1,800}/g, "$&\n")}</script>
<script>${script}</script>
</body>
</html>
`;
}

/** A browser turns every line end into LF before it hashes, so the hash holds whatever mail does to them. */
function ownLines(source: string): string {
  return `\n${source.replace(/\r\n?/g, "\n").trim()}\n`;
}

function hashOf(source: string): string {
  return `'sha256-${createHash("sha256").update(source).digest("base64")}'`;
}
