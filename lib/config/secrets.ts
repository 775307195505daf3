import { InputError } from "../errors.ts";

/** Gives the secret that `env:NAME` or `ssm:/path` refers to. An InputError says why it cannot. */
export type ReadSecret = (reference: string) => Promise<string>;

export function parameterOf(reference: string | undefined): string | undefined {
  return reference?.startsWith("ssm:") ? reference.slice("ssm:".length) : undefined;
}

/** For a host or a terminal, which have an environment of the user's own. */
export function machineSecrets(readParameter: (name: string) => Promise<string>): ReadSecret {
  return async (reference) => {
    const parameter = parameterOf(reference);
    if (parameter) return readParameter(parameter);
    const name = reference.slice("env:".length);
    const secret = process.env[name];
    if (!secret) throw new InputError(`the environment variable ${name}, which holds its password, is not set`);
    return secret;
  };
}

export function lambdaSecrets(readParameter: (name: string) => Promise<string>): ReadSecret {
  return async (reference) => {
    const parameter = parameterOf(reference);
    if (!parameter) throw new InputError(notInLambda(reference));
    return readParameter(parameter);
  };
}

/** A server's message can quote anything that it was sent. */
export function scrubbed(text: string, { user, password }: { user: string; password: string }): string {
  if (password === "") return text;
  const basic = Buffer.from(`${user}:${password}`).toString("base64");
  // A mainframe folds a password to upper case.
  const spellings = [
    basic,
    encodeURIComponent(password),
    JSON.stringify(password).slice(1, -1),
    password,
    password.toUpperCase(),
  ];
  return spellings.reduce((rest, spelling) => rest.replaceAll(spelling, "***"), text);
}

export function notInLambda(reference: string): string {
  return `its password is ${reference}, but the check Lambda reaches it, and a scenario never reads the Lambda's environment. Keep the password in Parameter Store, as ssm:/path, or set "via" to the hosts that have the variable`;
}
