import { InputError } from "../errors.ts";

export interface SourcePlace {
  file: string;
  line: number;
}

export class CopybookError extends InputError {
  readonly place: SourcePlace;

  constructor({ file, line }: SourcePlace, cause: string) {
    super(`${file}, line ${line}: ${cause}`);
    this.place = { file, line };
  }
}
