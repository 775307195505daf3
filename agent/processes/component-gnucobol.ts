import { mkdir, mkdtemp, open, readFile, rm, stat, writeFile } from "node:fs/promises";
import path from "node:path";
import { BLOCK_BYTES, inputBlocks, Trace } from "../../lib/components/backends/blocks.ts";
import { representationOf } from "../../lib/components/backends/representation.ts";
import type { Call, CallOutcome, GnuCobolBackend } from "../../lib/components/call.ts";
import { InputError } from "../../lib/errors.ts";
import { unlessMissing } from "../../lib/files/disk.ts";
import type { Ending } from "../../lib/run/job.ts";
import { launch } from "../launch/launch.ts";
import { build } from "./component-build.ts";
import { Interrupted } from "./component-deadline.ts";
import { findInputs } from "./component-files.ts";
import type { ProcessContext } from "./kind.ts";

const READ_BACK_BYTES = 2 ** 16;
const MAX_QUOTE_LENGTH = 500;
/** Signals that come from outside the program. */
const FOREIGN_SIGNAL = /^SIG(KILL|TERM|INT|HUP|QUIT|PIPE)$/;

/** `said` is the end of what it printed. */
interface Finished {
  ending: Extract<Ending, { kind: "exited" | "killed" }>;
  said: string;
}

export async function callOnHost(call: Call, backend: GnuCobolBackend, context: ProcessContext): Promise<CallOutcome> {
  const deadlineMs = performance.now() + context.process.timeoutSeconds * 1000;
  const inputs = await findInputs(call, context);
  const representation = representationOf(backend);
  const cache = path.join(context.runFolder, "compiled");
  await mkdir(cache, { recursive: true });
  const folder = await mkdtemp(path.join(context.scratch, "call-"));
  const cobc = async (args: string[], what: string): Promise<void> => {
    const env = { LC_ALL: "C", TMPDIR: folder };
    const { ending, said } = await finish(inputs.cobc, args, { ...context, folder }, env, deadlineMs);
    if (ending.kind === "exited" && ending.exitCode === 0) return;
    const complaint = /^.*(error:|undefined reference|multiple definition).*/m.exec(said)?.[0] ?? said.trim();
    throw new InputError(`${what} does not compile: ${complaint.slice(0, MAX_QUOTE_LENGTH)}`);
  };
  try {
    const executable = await build(call, backend, inputs, { folder, cache, cobc });
    const [input, output] = [path.join(folder, "input"), path.join(folder, "output")];
    await writeFile(input, Buffer.concat(inputBlocks(call, representation)));
    const env = {
      DD_ASSAYIN: input,
      DD_ASSAYOUT: output,
      COB_LIBRARY_PATH: [...inputs.libraries, folder].join(path.delimiter),
      COB_PRE_LOAD: "",
      // libcob's messages are read.
      LANGUAGE: "en",
    };
    const finished = await finish(executable, [], context, env, deadlineMs);
    const bytes = (await unlessMissing(readFile(output))) ?? Buffer.alloc(0);
    const blocks = Array.from({ length: bytes.length / BLOCK_BYTES }, (_, at) =>
      bytes.subarray(at * BLOCK_BYTES, (at + 1) * BLOCK_BYTES),
    );
    const trace = new Trace(call, blocks, representation);
    return trace.outcome() ?? withoutReturn(call, trace, finished);
  } finally {
    await rm(folder, { recursive: true, force: true, maxRetries: 3 }).catch(() => {});
  }
}

function withoutReturn({ program }: Call, trace: Trace, { ending, said }: Finished): CallOutcome {
  const failed = ending.kind === "killed" || ending.exitCode !== 0;
  const lastOf = (pattern: RegExp): string | undefined =>
    failed ? [...said.matchAll(pattern)].at(-1)?.[1]?.slice(0, MAX_QUOTE_LENGTH) : undefined;
  const complaint = lastOf(/libcob: (.*error: .*)/g);
  const signal = ending.kind === "killed" ? ending.cause : lastOf(/\(signal (SIG\w+)\)/g);
  if (!trace.hasStarted)
    return { kind: "error", message: `the driver did not start: ${complaint ?? signal ?? said.trim()}` };
  if (complaint?.includes("ASSAY-OUT")) return { kind: "error", message: `the driver failed: ${complaint}` };
  const missing = /(?:module|entry point) '(.*)' not found/.exec(complaint ?? "")?.[1];
  if (missing) {
    const remedy = missing === program ? "" : ". Stub it, or add its source or its library";
    return { kind: "error", message: `the program ${missing} was not found${remedy}` };
  }
  if (signal && FOREIGN_SIGNAL.test(signal)) return { kind: "error", message: `${program} was killed (${signal})` };
  if (signal) return trace.abend(signal, `${program} crashed with ${signal}`);
  if (complaint) return trace.abend("RUNTIME ERROR", complaint);
  return trace.stoppedRun(ending.kind === "exited" ? ending.exitCode : 0);
}

/** The compilations and the call share one time limit. */
async function finish(
  file: string,
  args: string[],
  context: ProcessContext,
  env: Record<string, string>,
  deadlineMs: number,
): Promise<Finished> {
  const { consoleFile } = context;
  const { size: before } = await stat(consoleFile);
  const timeoutSeconds = Math.max(0, deadlineMs - performance.now()) / 1000;
  const environment = { ...context.process.environment, ...env };
  const ending = await launch(file, args, { ...context, process: { ...context.process, timeoutSeconds, environment } });
  if (ending.kind !== "exited" && ending.kind !== "killed") throw new Interrupted(context);
  const log = await open(consoleFile);
  try {
    const position = Math.max(before, (await log.stat()).size - READ_BACK_BYTES);
    const { buffer, bytesRead } = await log.read(Buffer.alloc(READ_BACK_BYTES), 0, READ_BACK_BYTES, position);
    return { ending, said: buffer.toString("utf8", 0, bytesRead) };
  } finally {
    await log.close();
  }
}
