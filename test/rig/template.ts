import { createHash } from "node:crypto";
import { existsSync, readFileSync, renameSync } from "node:fs";
import path from "node:path";
import { dist } from "../support/project.ts";

export const ACCOUNT = "000000000000";
export const REGION = "us-east-1";
export const STACK_ID = `arn:aws:cloudformation:${REGION}:${ACCOUNT}:stack/Assay/00000000-0000-0000-0000-000000000000`;

/** Synthesizes the built stack, once for each configuration in a test run. */
export async function synthesize(config) {
  const folder = path.join(
    dist,
    `cdk-${createHash("sha256").update(JSON.stringify(config)).digest("hex").slice(0, 12)}`,
  );
  if (!existsSync(folder)) {
    const { App } = await import("aws-cdk-lib");
    const { AssayStack } = await import(path.join(dist, "infra.js"));
    const outdir = `${folder}-${process.pid}`;
    const app = new App({ outdir, context: JSON.parse(readFileSync("cdk.json", "utf8")).context });
    new AssayStack(app, "Assay", { config });
    app.synth();
    if (!existsSync(folder)) renameSync(outdir, folder);
  }
  return new Template(folder);
}

/** A synthesized template, with the names and ARNs that a deployment would give. */
export class Template {
  constructor(folder, names = {}) {
    this.folder = folder;
    this.raw = JSON.parse(readFileSync(path.join(folder, "Assay.template.json"), "utf8"));
    this.names = {
      "AWS::AccountId": ACCOUNT,
      "AWS::Region": REGION,
      "AWS::Partition": "aws",
      "AWS::StackName": "Assay",
      "AWS::StackId": STACK_ID,
      "AWS::URLSuffix": "amazonaws.com",
      ...names,
    };
  }

  /** The resolved properties of each resource of a type, with its logical `id` and physical `name`. */
  all(type) {
    return Object.entries(this.raw.Resources)
      .filter(([, resource]) => resource.Type === `AWS::${type}`)
      .map(([id, resource]) => ({
        ...this.resolve(resource.Properties),
        id,
        name: this.nameOf(id),
        arn: this.arnOf(id),
      }));
  }

  /** Assay's own, each with its `job`. The others are CDK's, and run only during a deployment. */
  get functions() {
    return this.all("Lambda::Function")
      .filter(({ Description }) => Description?.startsWith("Assay: "))
      .map((one) => ({ ...one, job: one.Description.replace("Assay: ", "") }));
  }

  get dataBucket() {
    return this.all("S3::Bucket").find(({ name }) => name === this.outputs.Bucket);
  }

  get outputs() {
    return Object.fromEntries(Object.entries(this.raw.Outputs).map(([key, { Value }]) => [key, this.resolve(Value)]));
  }

  /** The file or folder of an asset, by its key in the assets bucket. */
  asset(key) {
    const { files } = JSON.parse(readFileSync(path.join(this.folder, "Assay.assets.json"), "utf8"));
    const found = Object.values(files).find(({ destinations }) => Object.values(destinations)[0].objectKey === key);
    return path.join(this.folder, found.source.path);
  }

  nameOf(id) {
    if (this.names[id]) return this.names[id];
    const { StateMachineName, Domain } = this.raw.Resources[id].Properties ?? {};
    return this.resolve(StateMachineName ?? Domain) ?? id.toLowerCase();
  }

  arnOf(id) {
    const name = this.nameOf(id);
    const [, service, kind] = this.raw.Resources[id].Type.toLowerCase().split("::");
    const regional = (part, resource) => `arn:aws:${part}:${REGION}:${ACCOUNT}:${resource}`;
    if (service === "s3") return `arn:aws:s3:::${name}`;
    if (service === "stepfunctions") return regional("states", `stateMachine:${name}`);
    if (service === "lambda") return regional(service, `${kind}:${name}`);
    return regional(service, service === "sqs" || service === "sns" ? name : `${kind}/${name}`);
  }

  resolve(value) {
    if (Array.isArray(value)) return value.map((item) => this.resolve(item));
    if (typeof value !== "object" || value === null) return value;
    if (value.Ref) {
      const isArn = ["AWS::StepFunctions::StateMachine", "AWS::SNS::Topic"].includes(
        this.raw.Resources[value.Ref]?.Type,
      );
      return isArn ? this.arnOf(value.Ref) : this.nameOf(value.Ref);
    }
    if (value["Fn::GetAtt"]) {
      const [id, attribute] = value["Fn::GetAtt"];
      return attribute === "Arn" ? this.arnOf(id) : `${this.nameOf(id)}.${attribute.toLowerCase()}`;
    }
    if (value["Fn::Join"]) return this.resolve(value["Fn::Join"][1]).join(value["Fn::Join"][0]);
    if (value["Fn::Split"]) return this.resolve(value["Fn::Split"][1]).split(value["Fn::Split"][0]);
    if (value["Fn::Select"]) return this.resolve(value["Fn::Select"][1])[value["Fn::Select"][0]];
    if (value["Fn::Sub"]) return value["Fn::Sub"].replace(/\$\{([^}]+)\}/g, (_, id) => this.nameOf(id));
    return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, this.resolve(item)]));
  }
}
