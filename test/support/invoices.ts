import { attributesOf } from "./xml.ts";

export const INVOICE_BREAK = '<keybreak text="Invoice" column="1" valuecolumn="10" valuelength="6"/>';

export const invoice = (number, items = ["bolt     1.00", "nut      2.00", "washer   3.00"]) => [
  `Invoice  ${String(number).padStart(6, "0")}`,
  ...items.map((item) => `  ${item}`),
];

/** Pages of `size` lines, with two header lines and a footer. A page that starts inside an invoice repeats its key. */
export function printed(invoices, { size = 7, continued = " (continued)", date = "2026-01-01" } = {}) {
  const pages = [[]];
  for (const lines of invoices) {
    for (const [index, line] of lines.entries()) {
      if (pages.at(-1).length >= size) pages.push(index > 0 && continued !== null ? [lines[0] + continued] : []);
      pages.at(-1).push(line);
    }
  }
  return pages
    .map((page, index) => [`ACME ${date}`, "Item   Amount", "", ...page, "", `Page ${index + 1}\n`].join("\n"))
    .join("\f");
}

export const reportCheck = (dataset, attributes, children = "", source = {}) =>
  `<check><source${attributesOf({ type: "logfile", dataset, ...source })}/><compareReport${attributesOf(attributes)}>${children}</compareReport></check>`;
