import { statSync } from "node:fs";
import path from "node:path";
import { InputError } from "../../errors.ts";
import { slice, withBytes } from "../file-bytes.ts";
import type { DatasetFile } from "../input.ts";
import { unzip } from "../zip.ts";
import { type DateStyle, dateStyleOf } from "./dates.ts";
import { CellText, parseWhole } from "./xml.ts";

const MAX_SHARED_TEXT_MB = 256;
const COMPOUND_FILE_MARK = "d0cf11e0";
const ENCRYPTED_STREAM = Buffer.from("EncryptedPackage", "utf16le");
const ENDS_SEARCHED_BYTES = 1 << 20;

export interface Workbook {
  sheets: { name: string; part: DatasetFile }[];
  sharedStrings: string[];
  /** By a cell's style number. */
  dateStyles: (DateStyle | undefined)[];
  isFrom1904: boolean;
}

interface Relation {
  id?: string;
  type: string;
  target: string;
}

export async function openWorkbook(file: string, scratch: string): Promise<Workbook> {
  refuseCompoundFile(file);
  const parts = new Map((await unzip(file, scratch)).map((part) => [part.name.toLowerCase(), part]));
  const partOf = (name: string): DatasetFile => {
    const part = parts.get(name.toLowerCase());
    if (!part) throw new InputError(`it is damaged, or not an .xlsx workbook: it lacks ${name}`);
    return part;
  };
  const main = (await relationsOf("", partOf)).find(({ type }) => type === "officeDocument")?.target ?? "";
  if (!/workbook[^/]*\.xml$/i.test(main)) throw new InputError("it is not an .xlsx workbook. Save it as one");
  const relations = await relationsOf(main, partOf);
  const related = (wanted: string): DatasetFile | undefined => {
    const relation = relations.find(({ type }) => type === wanted);
    return relation && partOf(relation.target);
  };

  const workbook: Workbook = {
    sheets: [],
    sharedStrings: await sharedStringsOf(related("sharedStrings")),
    dateStyles: await dateStylesOf(related("styles")),
    isFrom1904: false,
  };
  await parseWhole(partOf(main), {
    open(element, { name = "", date1904 = "", ...others }): void {
      if (element === "workbookPr" && /^(1|true)$/.test(date1904)) workbook.isFrom1904 = true;
      if (element !== "sheet") return;
      const id = Object.entries(others).find(([key]) => key.endsWith(":id"))?.[1];
      const relation = relations.find((candidate) => candidate.id === id);
      if (!relation) throw new InputError(`it is damaged: the sheet ${name} is missing`);
      if (relation.type === "worksheet") workbook.sheets.push({ name, part: partOf(relation.target) });
    },
  });
  return workbook;
}

/** Office keeps both its old workbooks and its encrypted ones in this container. */
function refuseCompoundFile(file: string): void {
  withBytes(file, (bytes) => {
    if (slice(bytes, 0, 4).toString("hex") !== COMPOUND_FILE_MARK) return;
    const ends = [0, Math.max(0, bytes.size - ENDS_SEARCHED_BYTES)].map((at) => slice(bytes, at, ENDS_SEARCHED_BYTES));
    throw new InputError(
      ends.some((end) => end.includes(ENCRYPTED_STREAM))
        ? "it is encrypted. Save it without a password"
        : "it is in Excel's old .xls format. Save it as .xlsx",
    );
  });
}

async function relationsOf(owner: string, partOf: (name: string) => DatasetFile): Promise<Relation[]> {
  const { dir, base } = path.posix.parse(owner);
  const relations: Relation[] = [];
  await parseWhole(partOf(path.posix.join(dir, "_rels", `${base}.rels`)), {
    open(element, { Id, Type = "", Target = "" }): void {
      if (element !== "Relationship") return;
      relations.push({
        id: Id,
        type: path.posix.basename(Type),
        target: path.posix.resolve("/", dir, Target).slice(1),
      });
    },
  });
  return relations;
}

async function sharedStringsOf(part: DatasetFile | undefined): Promise<string[]> {
  if (!part) return [];
  if (statSync(part.path).size > MAX_SHARED_TEXT_MB * 1e6) {
    throw new InputError(`its shared text unpacks to more than ${MAX_SHARED_TEXT_MB} MB`);
  }
  const strings: string[] = [];
  const text = new CellText();
  await parseWhole(part, {
    open: (name) => text.open(name),
    text: (piece) => text.add(piece),
    close(name): void {
      text.close(name);
      if (name === "si") strings.push(text.take() ?? "");
    },
  });
  return strings;
}

async function dateStylesOf(part: DatasetFile | undefined): Promise<Workbook["dateStyles"]> {
  if (!part) return [];
  const codes = new Map<number, string | undefined>();
  const ids: number[] = [];
  let section = "";
  await parseWhole(part, {
    open(name, { numFmtId = "0", formatCode }): void {
      if (["numFmts", "cellStyleXfs", "cellXfs", "dxfs"].includes(name)) section = name;
      if (name === "numFmt" && section === "numFmts") codes.set(Number(numFmtId), formatCode);
      if (name === "xf" && section === "cellXfs") ids.push(Number(numFmtId));
    },
  });
  return ids.map((id) => dateStyleOf(id, codes.get(id)));
}
