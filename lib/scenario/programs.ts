import { filesOf } from "../components/calls.ts";
import type { Program } from "./model.ts";

/** A process in words. */
export function programTitle(program: Program): string {
  switch (program.kind) {
    case "workspace":
      return program.workspace;
    case "command":
      return [program.program, ...program.args].join(" ");
    case "component":
      return program.program;
    case "cl":
      return `${program.command} on ${program.connection}`;
    case "age":
      return `age ${program.dataset} to ${program.to}`;
    case "job": {
      const { jcl, connection } = program;
      const name =
        "text" in jcl ? (/^\/\/(\S+) +JOB\b/m.exec(jcl.text)?.[1] ?? "JCL") : "file" in jcl ? jcl.file : jcl.member;
      return `${name} on ${connection}`;
    }
  }
}

/** The paths of what it runs or sends. */
export function programFiles(program: Program): string[] {
  switch (program.kind) {
    case "workspace":
      return [program.workspace];
    case "command":
      return [program.program];
    case "component":
      return filesOf(program);
    case "cl":
      return [];
    case "age": {
      const { copybook, copypath = [] } = program.options;
      return [program.dataset, ...(copybook ? [copybook] : []), ...copypath.map((folder) => `${folder}/*`)];
    }
    case "job":
      return [...("file" in program.jcl ? [program.jcl.file] : []), ...program.uploads.map(({ file }) => file)];
  }
}
