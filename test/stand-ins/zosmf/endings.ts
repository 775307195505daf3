/** Ends a step with a code such as S0C7 or U0100. */
export class Abend extends Error {
  constructor(code, message = "") {
    super(message);
    this.code = code;
  }
}

export class JclError extends Error {}

/** What z/OS has and the simulator has not. It is never passed over. */
export const lacks = (what) => new JclError(`SIM001E THE SIMULATOR LACKS ${what}`);
