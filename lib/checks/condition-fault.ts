import { InputError } from "../errors.ts";

/** A condition that cannot be judged, whatever is observed. */
export class ConditionFault extends InputError {
  readonly suggestion?: string;
  readonly attribute: string;

  constructor(message: string, suggestion?: string, attribute = "expectedvalue") {
    super(message);
    this.suggestion = suggestion;
    this.attribute = attribute;
  }
}
