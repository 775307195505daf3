import { readFileSync } from "node:fs";
import path from "node:path";
import { deflateSync } from "node:zlib";
import { zip } from "./datasets-zip.ts";
import { folderWith } from "./project.ts";
import { escapeXml } from "./xml.ts";

const RELATIONS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
/** Cell styles by their place in the workbook's list. */
export const STYLE = { date: 1, datetime: 2, time: 3, duration: 4, days: 5 };

const relations = (targets) =>
  `<Relationships>${targets.map(([type, target], id) => `<Relationship Id="r${id}" Type="${RELATIONS}/${type}" Target="${target}"/>`).join("")}</Relationships>`;

/** The parts of a workbook. A cell is text, a number, null, or `[attributes, inner XML]`. */
export function workbookParts(sheets, { from1904 = false } = {}) {
  const strings = [];
  const cell = (value, reference) => {
    if (value === null) return "";
    const shared = () => ['t="s"', `<v>${strings.push(value) - 1}</v>`];
    const [attributes, inner] = Array.isArray(value)
      ? value
      : typeof value === "string"
        ? shared()
        : ["", `<v>${value}</v>`];
    return `<c r="${reference}" ${attributes}>${inner}</c>`;
  };
  const row = (cells, index) =>
    `<row r="${index + 1}">${cells.map((value, column) => cell(value, `${String.fromCharCode(65 + column)}${index + 1}`)).join("")}</row>`;
  const parts = Object.values(sheets).map((rows, index) => [
    `xl/worksheets/sheet${index}.xml`,
    `<worksheet><sheetData>${rows.map(row).join("")}</sheetData></worksheet>`,
  ]);
  const listed = Object.keys(sheets).map((name, id) => `<sheet name="${escapeXml(name)}" r:id="r${id}"/>`);
  return {
    "_rels/.rels": relations([["officeDocument", "xl/workbook.xml"]]),
    "xl/workbook.xml": `<workbook xmlns:r="${RELATIONS}"><workbookPr date1904="${from1904}"/><sheets>${listed.join("")}</sheets></workbook>`,
    "xl/_rels/workbook.xml.rels": relations([
      ...parts.map(([name]) => ["worksheet", `/${name}`]),
      ["sharedStrings", "sharedStrings.xml"],
      ["styles", "styles.xml"],
    ]),
    "xl/sharedStrings.xml": `<sst>${strings.map((text) => `<si><t>${escapeXml(text)}</t></si>`).join("")}</sst>`,
    "xl/styles.xml": `<styleSheet><numFmts><numFmt numFmtId="164" formatCode="dd/mm/yyyy\\ hh:mm"/><numFmt numFmtId="165" formatCode="[Red]0 &quot;days&quot;"/></numFmts><cellXfs>${[0, 14, 164, 21, 46, 165].map((id) => `<xf numFmtId="${id}"/>`).join("")}</cellXfs></styleSheet>`,
    ...Object.fromEntries(parts),
  };
}

export const workbook = (sheets, options) => zip(workbookParts(sheets, options));

/** The rows of a query, as DuckDB writes them. */
export async function parquet(select, options = "") {
  const { DuckDBInstance } = await import("@duckdb/node-api");
  const file = path.join(folderWith(), "out.parquet");
  const instance = await DuckDBInstance.create(":memory:", { autoinstall_known_extensions: "false" });
  const connection = await instance.connect();
  await connection.run(`COPY (${select}) TO '${file}' (FORMAT parquet${options})`);
  connection.closeSync();
  instance.closeSync();
  return readFileSync(file);
}

/** A page for each content stream. They may use the font /F and the layer /Roads. */
export function pdf(pages, { trailer = "", pack = deflateSync } = {}) {
  const objects = [
    "<</Type/Catalog/Pages 2 0 R/OCProperties<</OCGs[4 0 R]/D<<>>>>>>",
    `<</Type/Pages/Count ${pages.length}/Kids[${pages.map((_, index) => `${5 + 2 * index} 0 R`).join(" ")}]>>`,
    "<</Type/Font/Subtype/Type1/BaseFont/Helvetica/Encoding/WinAnsiEncoding>>",
    "<</Type/OCG/Name(Roads)>>",
    ...pages.flatMap((content, index) => {
      const packed = pack(Buffer.from(content, "latin1")).toString("latin1");
      return [
        `<</Type/Page/Parent 2 0 R/MediaBox[0 0 600 800]/Contents ${6 + 2 * index} 0 R/Resources<</Font<</F 3 0 R>>/Properties<</Roads 4 0 R>>>>>>`,
        `<</Filter/FlateDecode/Length ${packed.length}>>\nstream\n${packed}\nendstream`,
      ];
    }),
  ];
  let body = "%PDF-1.5\n";
  let table = `xref\n0 ${objects.length + 1}\n0000000000 65535 f \n`;
  for (const [index, object] of objects.entries()) {
    table += `${String(body.length).padStart(10, "0")} 00000 n \n`;
    body += `${index + 1} 0 obj\n${object}\nendobj\n`;
  }
  const end = `trailer\n<</Size ${objects.length + 1}/Root 1 0 R${trailer}>>\nstartxref\n${body.length}\n%%EOF`;
  return Buffer.from(body + table + end, "latin1");
}

export const pdfText = (text, y = 700) => `BT /F 12 Tf 50 ${y} Td (${text}) Tj ET\n`;

/** A minimal DXF. Each entity is its type, its layer, and further codes and values. */
export function dxf(entities) {
  const pairs = entities.flatMap(([type, layer, ...rest]) => [0, type, 8, layer, ...rest]);
  return [0, "SECTION", 2, "ENTITIES", ...pairs, 0, "ENDSEC", 0, "EOF"].join("\r\n");
}

/** Two lines and a closed polyline on Roads, and a text on Labels, in each encoding that the CAD library writes. */
export async function drawing(version, as = "dwg") {
  const cad = await import("@node-projects/acad-ts");
  const document = new cad.CadDocument(cad.ACadVersion[version]);
  const [roads, labels] = ["Roads", "Labels"].map((name) => new cad.Layer(name));
  const line = (x) => new cad.Line(new cad.XYZ(0, 0, 0), new cad.XYZ(x, 1, 0));
  const ring = new cad.LwPolyline([new cad.XY(0, 0), new cad.XY(1, 0), new cad.XY(1, 1)]);
  ring.isClosed = true;
  for (const layer of [roads, labels]) document.layers.add(layer);
  for (const entity of [line(1), line(2), ring, new cad.TextEntity("Rue Pépin")]) {
    entity.layer = entity instanceof cad.TextEntity ? labels : roads;
    document.modelSpace.entities.add(entity);
  }
  if (as === "dwg") return Buffer.from(cad.DwgWriter.writeToBuffer(document));
  const target = new Uint8Array(1 << 20);
  cad.DxfWriter.writeToStream(target, document, as === "binary dxf");
  return Buffer.from(target.subarray(0, target.findLastIndex((byte) => byte !== 0) + (as === "binary dxf" ? 2 : 1)));
}
