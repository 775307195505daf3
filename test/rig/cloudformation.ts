import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { escapeXml } from "../support/xml.ts";
import { listen } from "./json-service.ts";

/** Answers DescribeStacks for the stack named Assay. */
export function serveStack(template) {
  const element = (name, content) => `<${name}>${content}</${name}>`;
  const outputs = Object.entries(template.raw.Outputs).map(([key, { Description = "" }]) =>
    element(
      "member",
      element("OutputKey", key) +
        element("OutputValue", escapeXml(template.outputs[key])) +
        element("Description", escapeXml(Description)),
    ),
  );
  const stack = element(
    "member",
    element("StackName", "Assay") + element("StackStatus", "CREATE_COMPLETE") + element("Outputs", outputs.join("")),
  );
  return listen(
    createServer(async (request, response) => {
      const name = new URLSearchParams(await text(request)).get("StackName");
      if (name === "Assay")
        return response.end(
          element("DescribeStacksResponse", element("DescribeStacksResult", element("Stacks", stack))),
        );
      const error =
        element("Code", "ValidationError") + element("Message", `Stack with id ${escapeXml(name)} does not exist`);
      response.writeHead(400).end(element("ErrorResponse", element("Error", error)));
    }),
  );
}
