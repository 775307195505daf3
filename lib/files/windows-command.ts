import { InputError } from "../errors.ts";

export const MAX_WINDOWS_COMMAND_LINE = 32_766;
const MAX_BATCH_COMMAND_LINE = 8191;

/** A command line that CommandLineToArgvW splits into these arguments. */
export function windowsCommandLine(args: string[]): string {
  return args.map(quoteArgument).join(" ");
}

function quoteArgument(arg: string): string {
  if (/^[^\s"]+$/.test(arg)) return arg;
  // Backslashes are literal, except before a quote, such as the closing one.
  const escaped = arg.replace(/\\+/g, (slashes, at: number) =>
    (arg[at + slashes.length] ?? '"') === '"' ? slashes + slashes : slashes,
  );
  return `"${escaped.replaceAll('"', '\\"')}"`;
}

export function isBatchFile(file: string): boolean {
  return /\.(bat|cmd)[. ]*$/i.test(file);
}

/** The arguments, to be passed verbatim, that make cmd.exe run a batch file. */
export function batchArguments(file: string, args: string[]): string[] {
  const line = `"${[file, ...args].map(quoteForCmd).join(" ")}"`;
  if (line.length > MAX_BATCH_COMMAND_LINE) {
    throw new InputError(`the command line of ${file} is longer than cmd.exe's ${MAX_BATCH_COMMAND_LINE} characters`);
  }
  return ["/d", "/v:off", "/s", "/c", line];
}

/** Within quotes cmd.exe still acts on a quote, a percent sign and a line break, and has no escape for them. */
function quoteForCmd(arg: string): string {
  if (/^[\w./\\:@+-]+$/.test(arg)) return arg;
  if (/["%\r\n]|\\$/.test(arg)) {
    throw new InputError(
      `cmd.exe would alter ${JSON.stringify(arg)}: a batch file cannot take a quote, a percent sign, a line break ` +
        "or a final backslash in quoted text. Start the program itself, or pass the value in a file",
    );
  }
  return `"${arg}"`;
}
