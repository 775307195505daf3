import type { Area, AreaUse, Backend, Call, Hex } from "../call.ts";

export type Feature = AreaUse["kind"] | "stubs" | "pointers" | "libraries" | "returnCode";

export const BACKEND_TITLES: Record<Backend["kind"], string> = {
  gnucobol: "GnuCOBOL",
  zos: "z/OS batch",
  cics: "CICS",
};

/** The type of connection that each needs. */
export const BACKEND_CONNECTIONS = { zos: "zosmf", cics: "cics" } as const;

const OF_CICS = { eib: "an EIB", twa: "a TWA", container: "containers", queue: "temporary storage queues" };

const LACKS: Record<Backend["kind"], Partial<Record<Feature, string>>> = {
  gnucobol: OF_CICS,
  zos: OF_CICS,
  cics: {
    stubs: "stubs",
    pointers: "pointers",
    pointed: "pointer areas",
    libraries: "load libraries, which are the region's",
    returnCode: "a return code",
  },
};

export function whyLacking(backend: Backend["kind"], feature: Feature): string | undefined {
  const lack = LACKS[backend][feature];
  return lack && `the ${BACKEND_TITLES[backend]} back end does not support ${lack}`;
}

export const useOf = ({ use }: Area): AreaUse["kind"] => use?.kind ?? "parameter";

export const sizeOf = (bytes: Hex): number => bytes.length / 2;

export function featuresOf({ areas, stubs, libraries }: Call): Feature[] {
  const features: Feature[] = areas.map(useOf);
  if (stubs.length > 0) features.push("stubs");
  if (libraries.length > 0) features.push("libraries");
  if (areas.some(({ pointers }) => pointers?.length)) features.push("pointers");
  return features;
}
