import { createServer, request as forward } from "node:http";
import { buffer } from "node:stream/consumers";
import { expect, onTestFinished } from "vitest";
import { allows, managedStatements, needsOf } from "./iam.ts";
import { listen } from "./json-service.ts";
import { STACK_ID } from "./template.ts";

const PAGE = 20;
const element = (name, content) => `<${name}>${content}</${name}>`;

/**
 * Stands between `assay doctor` and the rig. It adds the calls that only the doctor makes, and holds every call against
 * the synthesized DoctorPolicy. Its `status` and `silentBuckets` may be changed.
 */
export async function serveDoctor(rig) {
  const { template } = rig;
  for (const rule of rig.bus.rules) {
    rule.Name ??= rule.name;
    template.names[rule.id] = rule.Name;
  }
  const statements = managedStatements(template, "DoctorPolicy");
  const denied = [];
  const front = { status: "CREATE_COMPLETE", silentBuckets: [], env: {} };
  const [queue] = template.all("SQS::Queue");
  const queueUrl = `http://127.0.0.1:9/${queue.name}`;

  const resources = Object.entries(template.raw.Resources).map(([id, { Type }]) => {
    const physical = id === queue.id ? queueUrl : template.nameOf(id);
    return element("LogicalResourceId", id) + element("ResourceType", Type) + element("PhysicalResourceId", physical);
  });
  const cloudFormationReply = (action, content) => element(`${action}Response`, element(`${action}Result`, content));

  /** Each gives what a request needs, and its `reply` unless the rig's own service answers. */
  const services = {
    async cloudformation(_request, body) {
      const input = new URLSearchParams(body);
      const needs = [[`cloudformation:${input.get("Action")}`, STACK_ID]];
      if (input.get("StackName") !== "Assay") return { needs };
      if (input.get("Action") === "DescribeStacks") {
        const described = await (await fetch(rig.endpoints.cloudformation, { method: "POST", body })).text();
        return { needs, reply: described.replace("CREATE_COMPLETE", front.status) };
      }
      const end = Number(input.get("NextToken")) + PAGE;
      const members = resources.slice(end - PAGE, end).map((resource) => element("member", resource));
      const more = end < resources.length ? element("NextToken", end) : "";
      const page = element("StackResourceSummaries", members.join("")) + more;
      return { needs, reply: cloudFormationReply("ListStackResources", page) };
    },
    async lambda({ url }, body) {
      const { arn } = template.all("Lambda::Function").find(({ name }) => name === url.split("/")[3]);
      const outcome = await rig.lambdas.invoke(arn, JSON.parse(body)).then(
        (answer) => ({ reply: JSON.stringify(answer) }),
        ({ message }) => ({ reply: message, headers: { "x-amz-function-error": "Unhandled" } }),
      );
      return { needs: [["lambda:InvokeFunction", arn]], ...outcome };
    },
    sqs(_request, body) {
      const Attributes = { ApproximateNumberOfMessages: String(rig.bus.deadLetters.length) };
      const target = JSON.parse(body).QueueUrl === queueUrl ? queue.arn : "another queue";
      return { needs: [["sqs:GetQueueAttributes", target]], reply: JSON.stringify({ Attributes }) };
    },
    s3({ url, method }) {
      const [, Bucket, Key, query] = /^\/([^/?]+)\/?([^?]*)\??(.*)$/.exec(url);
      if (Key) return { needs: needsOf(method === "GET" ? "GetObject" : "PutObject", { Bucket, Key }) };
      const sends = query.startsWith("notification") && !front.silentBuckets.includes(Bucket);
      const reply = element("NotificationConfiguration", sends ? "<EventBridgeConfiguration/>" : "");
      return { needs: [["s3:GetBucketNotification", `arn:aws:s3:::${Bucket}`]], reply };
    },
    ssm: jsonCall,
    events: jsonCall,
  };

  function jsonCall({ headers }, body) {
    return { needs: needsOf(headers["x-amz-target"].split(".").at(-1), JSON.parse(body), rig.hosts) };
  }

  for (const [service, handle] of Object.entries(services)) {
    const server = await listen(
      createServer(async (request, response) => {
        const body = await buffer(request);
        const { needs, reply, headers } = await handle(request, body.toString());
        denied.push(...needs.filter((need) => !allows(statements, need)));
        if (reply !== undefined) return response.writeHead(200, headers).end(reply);
        const onward = forward(rig.endpoints[service] + request.url, {
          method: request.method,
          headers: request.headers,
        });
        onward.on("response", (answer) => answer.pipe(response.writeHead(answer.statusCode, answer.headers)));
        onward.on("error", () => response.destroy()).end(body);
      }),
    );
    onTestFinished(server.close);
    front.env[`AWS_ENDPOINT_URL_${service === "events" ? "EVENTBRIDGE" : service.toUpperCase()}`] = server.endpoint;
  }
  onTestFinished(() => expect(denied).toEqual([]));
  return front;
}
