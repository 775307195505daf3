import { InputError } from "../errors.ts";
import type { Place } from "../scenario/model.ts";

export class ComponentFault extends InputError {
  readonly suggestion?: string;

  constructor(message: string, suggestion?: string) {
    super(message);
    this.suggestion = suggestion;
  }
}

/** A file that describes the areas is not there, though it may be by the time of the call. */
export class NotAtHand extends ComponentFault {}

export interface Problem {
  place: Place;
  message: string;
  suggestion?: string;
}

export function problemOf(error: unknown, place: Place): Problem {
  if (!(error instanceof InputError)) throw error;
  return { place, message: error.message, suggestion: (error as ComponentFault).suggestion };
}

/** Does the work, or notes why it could not be done. */
export function noting<T>(problems: Problem[], place: Place, work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    problems.push(problemOf(error, place));
    return undefined;
  }
}

export const inWords = ({ message, suggestion }: Problem): string => [message, suggestion].filter(Boolean).join(". ");
