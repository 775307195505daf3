import { check } from "./xml.ts";

export const sizeIs = (dataset, bytes, more = {}) =>
  check({ type: "file", dataset, request: "fileSize()", ...more }, "eq", bytes);

/** CommonJS source that writes a file, with its folder. */
export const writing = (file, text) =>
  `{ const fs = require("fs"), file = ${JSON.stringify(file)}; fs.mkdirSync(require("path").dirname(file), { recursive: true }); fs.writeFileSync(file, ${JSON.stringify(text)}); }`;

/** CommonJS source that adds a line to a file, so that a test can count how often it ran. */
export const tallying = (file, line = "ran") =>
  `require("fs").appendFileSync(${JSON.stringify(file)}, ${JSON.stringify(`${line}\n`)});`;

/** CommonJS source that leaves its pid in `<folder>/pids`, and never ends. */
export const hanging = (folder) =>
  `require("fs").writeFileSync(${JSON.stringify(`${folder}/pids`)}, process.pid + "\\n"); setInterval(() => {}, 1000);`;

export const statuses = (items) => items.map(({ status }) => status);
