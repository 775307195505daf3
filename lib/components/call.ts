/** Bytes, as two lower-case hexadecimal digits each. */
export type Hex = string;

/** One call of one program, in bytes. `whyRefused` of backends/refusals.ts says whether its back end can make it. */
export interface Call {
  program: string;
  backend: Backend;
  /** Files on the host: the program's, and any that it calls. GnuCOBOL compiles them; the others run what is installed. */
  sources: string[];
  /** Where compiled programs are sought: folders for GnuCOBOL, load libraries for z/OS. */
  libraries: string[];
  /** Folders on the host, for the sources' COPY statements. */
  copybooks: string[];
  areas: Area[];
  stubs: Stub[];
}

export type Backend = GnuCobolBackend | ZosBackend | CicsBackend;

export interface GnuCobolBackend {
  kind: "gnucobol";
  /** Of the sources. Absent: fixed. */
  format?: "fixed" | "free";
  /** Of the program's text. Absent: UTF-8. */
  encoding?: string;
}

export interface ZosBackend {
  kind: "zos";
  /** Of type zosmf, with a jobCard. */
  connection: string;
  /** The cataloged procedure that compiles and links. Absent: IGYWCL. */
  procedure?: string;
  /** JCL: whole steps that run first, and any JCLLIB. */
  preStep?: string;
  /** JCL: DD statements for the step that calls the program. */
  dd?: string;
}

export interface CicsBackend {
  kind: "cics";
  /** Of type cics. */
  connection: string;
  transaction?: string;
  /** Needed for containers. */
  channel?: string;
}

export interface Area {
  /** Unique in the call. */
  name: string;
  bytes: Hex;
  /** Absent: a parameter, in the order of the areas. For CICS, the one parameter is the COMMAREA. */
  use?: AreaUse;
  pointers?: Pointer[];
}

/** The name of a container or a queue may hold symbols such as &{task4}, &{user8} and &{tran4}. */
export type AreaUse =
  | { kind: "parameter" | "eib" | "twa" }
  /** Reached only through a pointer. */
  | { kind: "pointed" }
  /** It is put under `input` before the call, and read from `output` after it. One of them may be absent. */
  | { kind: "container"; input?: string; output?: string; type: "bit" | "char"; ccsid?: number }
  /** Likewise, as one item. Areas that name the same queue are its items, in order. */
  | { kind: "queue"; input?: string; output?: string; sysid?: string };

/** `offset` counts from 0 within its area. */
export type Pointer = { offset: number } & (
  | { to: "null" }
  | { to: "area"; area: string }
  /** It goes in null, and so many bytes are read from where the program has set it. */
  | { to: "assigned"; length: number }
);

export interface Stub {
  program: string;
  /** The bytes of each. */
  parameters: number[];
  /** At least one. They are used in order, and the last repeats. */
  answers: Answer[];
  /** How many of them the test's earlier calls have used. Absent: 0. */
  used?: number;
}

export interface Answer {
  /** `parameter` and `offset` count from 0. */
  writes: { parameter: number; offset: number; bytes: Hex }[];
  returnCode: number;
}

export type CallResult = { backend: Backend["kind"] } & CallOutcome;

export type CallOutcome =
  | {
      kind: "returned";
      /** In the call's order. */
      areas: AreaResult[];
      /** Absent for CICS, which has none. */
      returnCode?: number;
      stubCalls: StubCall[];
    }
  /** It ran and did not return. `code` is such as S0C7, ASRA, SIGSEGV, RUNTIME ERROR or STOP RUN. */
  | { kind: "abend"; code: string; message: string; stubCalls: StubCall[] }
  /** Nothing is known of the program: always an error, and never a failure that a test may expect. */
  | { kind: "error"; message: string };

export interface AreaResult {
  name: string;
  /** Its pointers' own bytes are zeros. A container or a queue's item may come back with another length. */
  bytes: Hex;
  /** The output container or the queue's item does not exist, and `bytes` is empty. */
  isAbsent?: true;
  /** In the order of the area's. */
  pointers: PointerResult[];
}

export interface PointerResult {
  offset: number;
  /** elsewhere: not null, and not the start of an area. */
  to: "null" | "area" | "elsewhere";
  area?: string;
  /** What an assigned pointer points to, unless it is null. */
  bytes?: Hex;
}

/** They are listed in the order in which they were made. */
export interface StubCall {
  program: string;
  /** As they came in. Null for one that the caller left out. */
  parameters: (Hex | null)[];
}
