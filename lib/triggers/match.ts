import { fitsPattern } from "../files/find.ts";
import type { DeliveryTrigger, EventTrigger } from "../scenario/model.ts";

export const DELIVERIES_PREFIX = "deliveries/";

/** `key` starts below `deliveries/` in Assay's own bucket, where `bucket` is undefined, and at the top of any other. */
export interface Delivery {
  bucket?: string;
  key: string;
}

export interface BusEvent {
  source: string;
  "detail-type": string;
  detail?: unknown;
}

export function wantsDelivery(trigger: DeliveryTrigger, { bucket, key }: Delivery): boolean {
  return (trigger.bucket === undefined || trigger.bucket === bucket) && fitsKey(trigger.key, key);
}

/** `*` and `?` stay within a name, and `**` is any number of folders. */
export function fitsKey(pattern: string, key: string): boolean {
  const names = key.split("/");
  // How many of the key's names the pattern so far can account for.
  let reach = [0];
  for (const part of pattern.split("/")) {
    if (reach.length === 0) return false;
    const first = reach[0] as number;
    reach =
      part === "**"
        ? Array.from({ length: names.length - first + 1 }, (_, more) => first + more)
        : reach
            .filter((count) => count < names.length && fitsPattern(part, names[count] as string))
            .map((count) => count + 1);
  }
  return reach.includes(names.length) && !key.endsWith("/");
}

export function wantsEvent({ source, detailType, detail }: EventTrigger, event: BusEvent): boolean {
  if (source !== event.source || (detailType !== undefined && detailType !== event["detail-type"])) return false;
  // Several values for one field are alternatives.
  const holds = ({ field, value }: EventTrigger["detail"][number]): boolean => {
    const found = field
      .split(".")
      .reduce<unknown>((part, name) => (part as Record<string, unknown> | undefined)?.[name], event.detail);
    return found !== undefined && [found].flat().map(String).includes(value);
  };
  return detail.every(({ field }) => detail.some((test) => test.field === field && holds(test)));
}
