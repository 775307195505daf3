import { english } from "./english.ts";
import { french } from "./french.ts";

/** The browser's first choice among the languages that the viewer speaks, with its region. */
export const locale = navigator.languages.find((tag) => /^(en|fr)(-[a-z]{2})?$/i.test(tag)) ?? "en";
export const language = /^fr/i.test(locale) ? "fr" : "en";

const count = (value: number): string => value.toLocaleString(locale);

export const words = (language === "fr" ? french : english)(count);
