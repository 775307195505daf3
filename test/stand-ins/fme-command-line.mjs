/** Splits a line by the documented rules of CommandLineToArgvW. */
export function splitCommandLine(line) {
  const args = [];
  let current;
  let quoted = false;
  let backslashes = 0;
  for (const character of [...line, undefined]) {
    if (character === "\\") {
      backslashes++;
      continue;
    }
    const isQuote = character === '"';
    if (backslashes || isQuote) current = (current ?? "") + "\\".repeat(isQuote ? backslashes >> 1 : backslashes);
    if (isQuote && backslashes % 2 === 0) {
      quoted = !quoted;
    } else if (character === undefined || (!quoted && " \t".includes(character))) {
      if (current !== undefined) args.push(current);
      current = undefined;
    } else {
      current = (current ?? "") + character;
    }
    backslashes = 0;
  }
  return args;
}
