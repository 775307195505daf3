import aslValidator from "asl-validator";
import { expect, test } from "vitest";
import definition from "../../statemachines/run.asl.json" with { type: "json" };

/** The fields that the local interpreter treats as AWS does. It ignores some others without a word. */
const SUPPORTED = {
  Choice: ["Choices", "Default"],
  Task: ["Resource", "Parameters", "TimeoutSeconds", "Retry", "Catch", "ResultPath", "Next", "End"],
  Wait: ["SecondsPath", "Next"],
  Map: ["ItemsPath", "ItemSelector", "MaxConcurrency", "ItemProcessor", "ResultPath", "Next"],
  Pass: ["Parameters", "End"],
  Fail: ["Error", "Cause"],
};

const statesOf = ({ States }) =>
  Object.values(States).flatMap((state) => [state, ...(state.ItemProcessor ? statesOf(state.ItemProcessor) : [])]);

test("the definition is valid ASL", () => {
  const text = JSON.stringify(definition).replace(/\$\{(\w+)\}/g, "arn:aws:lambda:us-east-1:000000000000:function:$1");
  expect(aslValidator(JSON.parse(text)).errorsText()).toBe("");
});

test("the definition uses only what runs alike on AWS and locally", () => {
  expect(Object.keys(definition)).toEqual(["Comment", "StartAt", "States"]);
  for (const { Type, ...fields } of statesOf(definition)) {
    expect(SUPPORTED[Type]).toEqual(expect.arrayContaining(Object.keys(fields)));
  }
  expect(JSON.stringify(definition).match(/\$\$[\w.]*/g)).toEqual(["$$.Map.Item.Value"]);
});

test("every task outlasts its Lambda, and none retries every error", () => {
  for (const { TimeoutSeconds, Retry } of statesOf(definition).filter(({ Type }) => Type === "Task")) {
    expect(TimeoutSeconds).toBeGreaterThan(900);
    expect(Retry.flatMap(({ ErrorEquals }) => ErrorEquals).join()).not.toMatch(/States\.(ALL|TaskFailed)/);
  }
});
