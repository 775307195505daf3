import { parentPort } from "node:worker_threads";
import commonJs from "@jitl/quickjs-singlefile-cjs-release-sync";
import { newQuickJSWASMModuleFromVariant, newVariant } from "quickjs-emscripten-core";
import { type Answer, type Evaluation, MAX_MEMORY_MIB } from "./model.ts";

/** guest/main.ts, which the build bundles. It defines `guest`. */
declare const GUEST_SOURCE: string;
declare const WebAssembly: { Memory: new (pages: { initial: number; maximum: number }) => never };

const PAGES_A_MIB = 16;
const STACK_BYTES = 256 * 1024;

// QuickJS's own memory limit lets large allocations through, and the WebAssembly memory's does not.
const wasmMemory = new WebAssembly.Memory({ initial: 16 * PAGES_A_MIB, maximum: MAX_MEMORY_MIB * PAGES_A_MIB });
const quickJs = await newQuickJSWASMModuleFromVariant(newVariant(commonJs.default, { wasmMemory }));

/** Each has a context of its own, which is given no function of the host. */
function evaluate(evaluation: Evaluation): Answer {
  const context = quickJs.newContext();
  context.runtime.setMaxStackSize(STACK_BYTES);
  const guest = context.unwrapResult(context.evalCode(`${GUEST_SOURCE}; guest.evaluate`));
  const json = context.newString(JSON.stringify(evaluation));
  const reply = context.unwrapResult(context.callFunction(guest, context.undefined, json));
  const answer = JSON.parse(context.getString(reply));
  for (const held of [reply, json, guest, context]) held.dispose();
  return answer;
}

parentPort?.on("message", (evaluation: Evaluation) => parentPort?.postMessage(evaluate(evaluation)));
parentPort?.postMessage("ready");
