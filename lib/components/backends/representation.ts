import { type Dialect, dialectOf } from "../../cobol/codec/dialect.ts";
import { type Compiler, GNUCOBOL, IBM_COBOL } from "../../cobol/layout.ts";
import type { Backend } from "../call.ts";

/** How a back end's programs hold their data. */
export interface Representation {
  dialect: Dialect;
  compiler: Compiler;
}

/** `codePage` is the `encoding` of the back end's connection. GnuCOBOL's host is taken to be 64-bit and little-endian. */
export function representationOf(backend: Backend, codePage = "IBM1047"): Representation {
  if (backend.kind !== "gnucobol") return { dialect: dialectOf(codePage), compiler: IBM_COBOL };
  const options = { floats: "ieee", isLittleEndian: true, signs: "ebcdic" } as const;
  return { dialect: dialectOf(backend.encoding ?? "utf-8", options), compiler: GNUCOBOL };
}
