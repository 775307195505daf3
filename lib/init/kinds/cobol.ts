import path from "node:path";
import { readProgram } from "../../cobol/program.ts";
import { fieldsOf } from "../../components/assemble.ts";
import { initialAreas } from "../../components/initialise.ts";
import { loaderOf, loadInterface } from "../../components/interface.ts";
import type { ComponentProgram } from "../../components/model.ts";
import { heldIn } from "../../components/values.ts";
import { extensionOf } from "../../datasets/catalog.ts";
import { filesOnDisk } from "../../run/copybooks.ts";
import type { Element, Kind } from "../draft.ts";
import { pathFrom } from "../elements.ts";

const EXTENSIONS = [".cbl", ".cob", ".cobol"];
const LIBRARIES = ["copy", "copybooks", "cpy", "../copy", "../copybooks", "../cpy"];
const INPUTS = "Each field has the value that INITIALIZE gives it.";
const ASSERTIONS = 'noassert checks nothing. Write comparator="eq" expectedvalue="...", or comparator="same".';

export const cobol: Kind = async (input, { folder, note }) => {
  if (input.isFolder || !EXTENSIONS.includes(extensionOf(input.file))) return undefined;
  const [files, source] = [filesOnDisk(folder), pathFrom(folder, input.file)];
  const copypath: string[] = [];
  for (const library of LIBRARIES.map((name) => path.posix.join(path.posix.dirname(source), name))) {
    if (!("error" in (await files.locate({ path: library, companions: [] })))) copypath.push(library);
  }
  const { main, find } = await loaderOf(files, copypath)(source);
  const { name: program, using, linkage } = readProgram(main, find);
  const isCics = using.length === 0 && linkage.some(({ name }) => name === "DFHCOMMAREA");
  const cics = isCics ? ({ backend: "cics", connection: "cics" } as const) : {};
  const component: ComponentProgram = {
    kind: "component",
    key: 0,
    place: { line: 1, column: 1, sourceLine: "" },
    program,
    source,
    settings: { copypath, ...cics },
    areas: [],
    inputs: [],
    pointers: [],
    stubs: [],
    assertions: [],
  };
  const { own } = fieldsOf(component, await loadInterface(component, files));
  const areas = initialAreas(own);
  const inputs = own.all
    .filter(({ isRedefinition }) => !isRedefinition)
    .map((slot): Element => {
      const { name: field, area, offset, storage } = slot;
      if (storage.kind === "pointer") return { name: "pointer", attributes: { field } };
      const { value } = heldIn((areas[area] as Buffer).subarray(offset, offset + storage.size), slot, own.dialect);
      return { name: "set", attributes: { field, value: value ?? "" } };
    });
  const assertions = own.all.map(({ name }) => ({
    name: "assert",
    attributes: { field: name, comparator: "noassert" },
  }));
  note(`The test of ${program} asserts no field yet. Give its inputs, and replace noassert.`);
  const element: Element = {
    name: "component",
    attributes: { program, source, copypath: copypath.join() || undefined, ...cics },
    children: [...headed(inputs, INPUTS), ...headed(assertions, ASSERTIONS)],
  };
  return {
    input,
    destinations: [],
    hasOwnChecks: true,
    process: () => ({
      element: { name: "process", attributes: { label: `Call ${program}` }, children: [element] },
      writes: [],
    }),
  };
};

const headed = (elements: Element[], comment: string): Element[] =>
  elements.map((element, index) => (index === 0 ? { ...element, comment } : element));
