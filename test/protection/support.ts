import { attributesOf, check, rtest } from "../support/xml.ts";

export const protecting = (id, protections, parts) =>
  rtest(id, parts).replace(
    ">",
    `><protectCollection>${protections.map((each) => `<protect${attributesOf(each)}/>`).join("")}</protectCollection>`,
  );

export const changeCount = (protection, count) =>
  check({ type: "datafile", protection, request: "featuresCount()" }, "eq", count);

export const changeValue = (protection, requestparams, expected) =>
  check({ type: "datafile", protection, request: "attributeValue()", requestparams }, "eq", expected);
