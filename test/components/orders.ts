import { cicsWith } from "../support/cics.ts";
import { call, program } from "../support/components.ts";
import { folderWith, runIn } from "../support/project.ts";
import { scenario } from "../support/xml.ts";

export const FILES = {
  "orders.cbl": program("ORDERS", {
    storage: "COPY DFHAID.\n01 NOTE-AREA PIC X(6).",
    linkage: "01 DFHCOMMAREA.\nCOPY ORDER REPLACING ==:P:== BY ==ORDER==.",
  }),
  "copy/ORDER.cpy": `05 :P:-MODE PIC X.
    05 :P:-TOTAL PIC S9(3)V99 COMP-3.
    05 CUSTOMER. 10 CODE-X PIC X(3). 10 NAME PIC X(12).
    05 SHOP. 10 CODE-X PIC X(3).
    05 FILLER PIC X.
    05 LINE-ITEM OCCURS 2. 10 QUANTITY PIC 99.
    05 SHOWN PIC $$9.99-.`,
};

/** Adds 1.00 to a total that is below 9. Mode B spoils the total, and mode A abends. */
function ORDERS({ commarea, decode }) {
  const mode = decode(commarea.subarray(0, 1));
  if (mode === "A") return { abend: "AORD" };
  if (mode === "B") commarea.fill(0x40, 1, 4);
  else commarea[2] += 0x10;
}

export const orders = (children, attributes) => call({ ref: "orders", ...attributes }, children);

export const configOf = (connections) =>
  JSON.stringify({
    connections,
    systems: { shop: { backend: "cics", connection: "region", copypath: ["copy"] } },
    components: { orders: { program: "ORDERS", source: "orders.cbl", system: "shop" } },
  });

export async function shopWith(tests, { programs, files, head } = {}) {
  const cics = await cicsWith({ programs: { ORDERS, ...programs } });
  const folder = folderWith({
    ...FILES,
    ...files,
    "assay.config.json": configOf({ region: cics.connection }),
    "scenario.xml": scenario(tests, {}, head),
  });
  return { cics, folder, run: (...args) => runIn(folder, args, cics.env) };
}
