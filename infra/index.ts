export type { ConfigInput as AssayConfig } from "../lib/config/schema.ts";
export { Assay, type AssayProps } from "./assay.ts";
export { AssayStack } from "./assay-stack.ts";
export type { NotifyProps } from "./notifications.ts";
export type { SignInProps } from "./viewer/sign-in.ts";
