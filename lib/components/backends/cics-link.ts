import { randomUUID } from "node:crypto";
import * as z from "zod";
import { InputError } from "../../errors.ts";
import type { GatewayLogin } from "../../gateway/logins.ts";
import { Unanswered } from "../../zos/exchange.ts";
import type { Area, AreaResult, Call, CallOutcome, CicsBackend } from "../call.ts";
import { useOf } from "./abilities.ts";
import { askBridge, PROTOCOL } from "./cics-bridge.ts";

const CONDITIONS: Record<number, string> = {
  16: "INVREQ",
  22: "LENGERR",
  27: "PGMIDERR",
  53: "SYSIDERR",
  70: "NOTAUTH",
  81: "TERMERR",
  82: "ROLLEDBACK",
  88: "LINKERR",
  122: "CHANNELERR",
};
/** The program itself linked to one that is missing or forbidden, or the task was purged. */
const NOT_THE_PROGRAMS = /^(AEI0|APCT|AEY7|AKC3|ATCH)$/;

const hex = z
  .string()
  .refine((text) => text.length % 2 === 0 && !/[^\da-f]/i.test(text), "is not hexadecimal")
  .transform((text) => text.toLowerCase());

const reply = z.object({
  protocol: z.literal(PROTOCOL),
  id: z.string(),
  resp: z.int(),
  resp2: z.int(),
  abend: z
    .string()
    .regex(/^[!-~]{1,4}$/)
    .nullish(),
  commarea: hex.nullish(),
  eib: hex.nullish(),
  twa: hex.nullish(),
  containers: z.array(hex.nullable()).default([]),
  queues: z.array(hex.nullable()).default([]),
  log: z.array(z.string()).default([]),
});

type Reply = z.output<typeof reply>;

/** Links to the program through the bridge, once. */
export async function link(
  call: Call,
  backend: CicsBackend,
  login: GatewayLogin<"cics">,
  signal: AbortSignal,
): Promise<{ outcome: CallOutcome; log: string[] }> {
  const id = randomUUID();
  const answer = await askBridge(login, "link", signal, { id, ...requestOf(call, backend, login) }).catch(
    (error: unknown) => {
      if (!(error instanceof Unanswered)) throw error;
      throw new InputError(
        `it is not known whether ${call.program} ran, and the call was not sent again: ${error.message}`,
      );
    },
  );
  const { data, error } = reply.safeParse(answer);
  if (error) throw new InputError(`the bridge's answer breaks the protocol at "${error.issues[0]?.path.join(".")}"`);
  if (data.id !== id) throw new InputError("the bridge's answer is to another call");
  return { outcome: outcomeOf(call, data), log: data.log };
}

const areasFor = ({ areas }: Call, kind: string): Area[] => areas.filter((area) => useOf(area) === kind);

function requestOf(call: Call, { transaction, channel }: CicsBackend, login: GatewayLogin<"cics">): object {
  const listed = (kind: string): object[] =>
    areasFor(call, kind).map(({ use, bytes }) => ({
      ...use,
      kind: undefined,
      data: use && "input" in use && use.input !== undefined ? bytes : undefined,
    }));
  return {
    protocol: PROTOCOL,
    program: call.program,
    region: login.region,
    user: login.user.toUpperCase(),
    ccsid: Number(/\d+/.exec(login.encoding)?.[0]),
    transaction,
    channel,
    commarea: areasFor(call, "parameter")[0]?.bytes,
    eib: areasFor(call, "eib")[0]?.bytes,
    twa: areasFor(call, "twa")[0]?.bytes,
    containers: listed("container"),
    queues: listed("queue"),
  };
}

function outcomeOf(call: Call, answer: Reply): CallOutcome {
  const { program } = call;
  const { abend, resp, resp2 } = answer;
  if (abend && NOT_THE_PROGRAMS.test(abend)) {
    return { kind: "error", message: `CICS could not run ${program} to its end (${abend})` };
  }
  if (abend) return { kind: "abend", code: abend, message: `${program} abended with ${abend}`, stubCalls: [] };
  if (resp !== 0) {
    const condition = `${CONDITIONS[resp] ?? "a condition"} (RESP ${resp}, RESP2 ${resp2})`;
    return { kind: "error", message: `the link to ${program} raised ${condition}` };
  }
  return { kind: "returned", areas: call.areas.map((area) => areaResult(call, area, answer)), stubCalls: [] };
}

function areaResult(call: Call, area: Area, answer: Reply): AreaResult {
  const { name } = area;
  const kind = useOf(area);
  if (kind === "container" || kind === "queue") {
    const bytes = answer[`${kind}s`][areasFor(call, kind).indexOf(area)];
    if (bytes === undefined) throw new InputError(`the bridge's answer lacks the ${kind} ${name}`);
    return bytes === null ? { name, bytes: "", isAbsent: true, pointers: [] } : { name, bytes, pointers: [] };
  }
  const bytes = answer[kind === "eib" || kind === "twa" ? kind : "commarea"];
  if (bytes?.length !== area.bytes.length)
    throw new InputError(`the bridge's answer lacks ${name}, or has another length`);
  return { name, bytes, pointers: [] };
}
