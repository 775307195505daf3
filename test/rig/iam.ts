import { ACCOUNT, REGION, STACK_ID } from "./template.ts";

const arn = (service, resource) => `arn:aws:${service}:${REGION}:${ACCOUNT}:${resource}`;
const objectArn = ({ Bucket, Key }) => `arn:aws:s3:::${Bucket}/${Key}`;
const getObject = (input) => [[input.VersionId ? "s3:GetObjectVersion" : "s3:GetObject", objectArn(input)]];
const putObject = (input) => [["s3:PutObject", objectArn(input)]];
const onTable =
  (action) =>
  ({ TableName, Key, Item, ExpressionAttributeValues: values }) => [
    [
      `dynamodb:${action}`,
      arn("dynamodb", `table/${TableName}`),
      { "dynamodb:LeadingKeys": ((Key ?? Item)?.pk ?? values[":pk"]).S },
    ],
  ];
const anywhere = (action) => () => [[action, "*"]];

/** The permissions that each SDK call needs, as `[action, resource, context]`, by AWS's authorization reference. */
const NEEDS = {
  GetObject: getObject,
  HeadObject: getObject,
  PutObject: putObject,
  DeleteObject: (input) => [["s3:DeleteObject", objectArn(input)]],
  CreateMultipartUpload: putObject,
  UploadPart: putObject,
  CompleteMultipartUpload: putObject,
  AbortMultipartUpload: (input) => [["s3:AbortMultipartUpload", objectArn(input)]],
  CopyObject: (input) => {
    const [source, version] = input.CopySource.split("?versionId=");
    return [
      [version ? "s3:GetObjectVersion" : "s3:GetObject", `arn:aws:s3:::${decodeURIComponent(source)}`],
      ...putObject(input),
    ];
  },
  ListObjectsV2: ({ Bucket, Prefix }) => [["s3:ListBucket", `arn:aws:s3:::${Bucket}`, { "s3:prefix": Prefix }]],
  GetItem: onTable("GetItem"),
  PutItem: onTable("PutItem"),
  DeleteItem: onTable("DeleteItem"),
  Query: onTable("Query"),
  BatchWriteItem: ({ RequestItems }) =>
    Object.entries(RequestItems).flatMap(([TableName, requests]) =>
      requests.flatMap(({ PutRequest }) => onTable("BatchWriteItem")({ TableName, ...PutRequest })),
    ),
  DescribeStacks: () => [["cloudformation:DescribeStacks", STACK_ID]],
  Publish: ({ TopicArn }) => [["sns:Publish", TopicArn]],
  StopExecution: (input) => [["states:StopExecution", input.executionArn]],
  StartExecution: (input) => [["states:StartExecution", input.stateMachineArn]],
  DescribeExecution: (input) => [["states:DescribeExecution", input.executionArn]],
  DescribeInstanceInformation: anywhere("ssm:DescribeInstanceInformation"),
  GetCommandInvocation: anywhere("ssm:GetCommandInvocation"),
  CancelCommand: anywhere("ssm:CancelCommand"),
  PutEvents: ({ Entries }) =>
    Entries.map(({ Source }) => ["events:PutEvents", arn("events", "event-bus/default"), { "events:source": Source }]),
  DescribeRule: ({ Name }) => [["events:DescribeRule", arn("events", `rule/${Name}`)]],
  PutRule: ({ Name }) => [["events:PutRule", arn("events", `rule/${Name}`)]],
  GetParameter: ({ Name }) => [["ssm:GetParameter", arn("ssm", `parameter${Name}`)]],
  SendCommand: ({ DocumentName, InstanceIds: [id] }, hosts) => {
    const tags = Object.entries(hosts.find((host) => host.id === id)?.tags ?? {});
    const instance = id.startsWith("mi-") ? arn("ssm", `managed-instance/${id}`) : arn("ec2", `instance/${id}`);
    return [
      ["ssm:SendCommand", arn("ssm", `document/${DocumentName}`)],
      ["ssm:SendCommand", instance, Object.fromEntries(tags.map(([key, value]) => [`ssm:resourceTag/${key}`, value]))],
    ];
  },
};

export function needsOf(command, input, hosts) {
  if (!NEEDS[command]) throw new Error(`The rig does not know what ${command} needs`);
  return NEEDS[command](input, hosts);
}

export function needsOfS3Request({ method, bucket, key, query }) {
  const command =
    key === "" ? "ListObjectsV2" : { GET: "GetObject", HEAD: "HeadObject", DELETE: "AbortMultipartUpload" }[method];
  return needsOf(command ?? "PutObject", { Bucket: bucket, Key: key, Prefix: query.get("prefix") });
}

/** Without this, S3 would have answered 403 in place of 404. */
export function needOfNotFound({ Bucket, CopySource, VersionId }) {
  const isVersion = VersionId || CopySource?.includes("?versionId=");
  return [isVersion ? "s3:ListBucketVersions" : "s3:ListBucket", `arn:aws:s3:::${CopySource?.split("/")[0] ?? Bucket}`];
}

export function matchesGlob(pattern, text) {
  const source = pattern
    .replace(/[.+^${}()|[\]\\]/g, "\\$&")
    .replaceAll("*", ".*")
    .replaceAll("?", ".");
  return text !== undefined && new RegExp(`^${source}$`, "s").test(text);
}

export function allows(statements, [action, resource, context = {}]) {
  const any = (patterns, text) => [patterns].flat().some((pattern) => matchesGlob(pattern, text));
  const holds = ([operator, tests]) =>
    Object.entries(tests).every(([key, values]) =>
      operator.endsWith("Like") ? any(values, context[key]) : [values].flat().includes(context[key]),
    );
  return statements.some(
    ({ Effect, Action, Resource, Condition = {} }) =>
      Effect === "Allow" && any(Action, action) && any(Resource, resource) && Object.entries(Condition).every(holds),
  );
}

export function statementsOf(template, lambda) {
  const role = template.all("IAM::Role").find(({ arn }) => arn === lambda.Role);
  return [...template.all("IAM::Policy"), ...template.all("IAM::ManagedPolicy")]
    .filter(({ Roles }) => Roles?.includes(role.name))
    .flatMap(({ PolicyDocument }) => PolicyDocument.Statement);
}

export function managedStatements(template, name) {
  return template.all("IAM::ManagedPolicy").find(({ id }) => id.includes(name)).PolicyDocument.Statement;
}

export const hostStatements = (template) => managedStatements(template, "HostsPolicy");
