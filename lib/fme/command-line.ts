import type { PlatformPath } from "node:path";
import { InputError } from "../errors.ts";
import { MAX_WINDOWS_COMMAND_LINE, windowsCommandLine } from "../files/windows-command.ts";

/** Linux refuses a longer argument. */
const MAX_POSIX_COMMAND_BYTES = 128 * 1024 - 1;

export function fitsCommandLine(paths: PlatformPath, args: string[]): boolean {
  if (paths.sep === "\\") return windowsCommandLine(args).length <= MAX_WINDOWS_COMMAND_LINE;
  return Buffer.byteLength(args.join(" ")) <= MAX_POSIX_COMMAND_BYTES;
}

/** What `fme PARAMETER_FILE` reads: the arguments on one line, with inner quotes as `\"`. */
export function parameterFileText(args: string[]): string {
  if (args.some((arg) => /[\r\n]/.test(arg))) {
    throw new InputError(
      "the parameters are too long for a command line, and FME's PARAMETER_FILE cannot hold their line breaks",
    );
  }
  return `${windowsCommandLine(args)}\n`;
}
