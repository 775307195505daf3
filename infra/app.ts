import { App } from "aws-cdk-lib";
import { findConfigFile, loadConfig } from "../lib/config/load.ts";
import { AssayStack } from "./assay-stack.ts";

const app = new App();
const file = app.node.tryGetContext("config") ?? findConfigFile(".");
new AssayStack(app, "Assay", { config: file === undefined ? {} : await loadConfig(file) });
