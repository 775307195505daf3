import path from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { findFme } from "../../agent/launch/find-fme.ts";
import { findProgram } from "../../agent/launch/find-program.ts";
import { endingOf } from "../../agent/launch/launch.ts";
import { placeFiles } from "../../agent/scenario-folder.ts";
import { findMatches } from "../../lib/files/find.ts";
import { hostPath, isAbsoluteAnywhere } from "../../lib/files/paths.ts";
import { batchArguments, windowsCommandLine } from "../../lib/files/windows-command.ts";
import { fitsCommandLine } from "../../lib/fme/command-line.ts";
import { splitCommandLine } from "../stand-ins/fme-command-line.mjs";

const { win32 } = path;

/** A Windows host with these files, which ignores letter case as NTFS does. */
function windowsHost(files, env = {}) {
  const list = async (folder) => {
    const below = files.map((file) => win32.relative(folder, file)).filter((rest) => !/^(\.\.|\w:|\\|$)/.test(rest));
    return [...new Set(below.map((rest) => rest.split("\\")[0]))].sort();
  };
  const stat = async (file) => {
    if (files.some((each) => win32.relative(file, each) === "")) return { kind: "file" };
    return (await list(file)).length ? { kind: "folder" } : undefined;
  };
  return { env, tree: { paths: win32, list, stat } };
}

test("any arguments come back whole from a Windows command line", () => {
  const argument = fc.string({ unit: fc.constantFrom(...'a é\t"\\%&') });
  const property = fc.property(fc.array(argument), (args) => {
    expect(splitCommandLine(windowsCommandLine(args))).toEqual(args);
  });
  fc.assert(property, { seed: 2, numRuns: 2000 });
  expect(windowsCommandLine(["C:\\a\\", "C:\\a b\\", "", '""a.shp" "b.shp""'])).toBe(
    String.raw`C:\a\ "C:\a b\\" "" "\"\"a.shp\" \"b.shp\"\""`,
  );
});

test("a batch file's arguments are quoted, and refused where cmd.exe would act on them", () => {
  expect(batchArguments("C:\\my jobs\\load.bat", ["--to", "C:\\out\\", "a&b|c>d^!", "x=1,2", ""])).toEqual([
    ...["/d", "/v:off", "/s", "/c"],
    String.raw`""C:\my jobs\load.bat" --to C:\out\ "a&b|c>d^!" "x=1,2" """`,
  ]);
  for (const arg of ['say "hi"', "%PATH%", "two\nlines", "C:\\a b\\"]) {
    expect(() => batchArguments("load.bat", [arg])).toThrow("cmd.exe would alter");
  }
  expect(() => batchArguments("load.bat", ["x".repeat(9000)])).toThrow("8191");
});

test("FME's command line is measured with its quoting", () => {
  expect(fitsCommandLine(win32, ["fme", "x".repeat(32_000)])).toBe(true);
  expect(fitsCommandLine(win32, ["fme", '"'.repeat(17_000)])).toBe(false);
});

test.each([
  ["./result/a.shp", "C:\\tests\\result\\a.shp", false],
  ["..\\a.shp", "C:\\a.shp", false],
  ["d:/data/a.shp", "d:\\data\\a.shp", true],
  ["//nas/gis/a.shp", "\\\\nas\\gis\\a.shp", true],
  ["\\\\nas\\gis\\a.shp", "\\\\nas\\gis\\a.shp", true],
])("%s is %s on Windows", (written, expected, absolute) => {
  expect(hostPath(win32, "C:\\tests", written)).toBe(expected);
  expect(isAbsoluteAnywhere(written)).toBe(absolute);
  if (absolute) expect(() => hostPath(path.posix, "/tests", written)).toThrow("is a Windows path");
});

test("patterns match on the scenario's drive, another drive and a share", async () => {
  const files = ["C:\\tests\\Result\\A.LOG", "D:\\out\\b.log", "\\\\nas\\gis\\c.log"];
  const { tree } = windowsHost([...files, "D:\\out\\b.txt"]);
  const patterns = ["result/*.log", "D:/o?t/*.log", "\\\\nas\\gis\\*.log"];
  expect((await Promise.all(patterns.map((each) => findMatches(tree, "C:\\tests", each)))).flat()).toEqual(files);
});

test("programs are found by PATH and PATHEXT", async () => {
  const host = windowsHost(["C:\\node js\\npm", "C:\\node js\\npm.cmd", "C:\\tests\\load.bat"], {
    PATH: 'C:\\Windows;"C:\\node js";',
    PATHEXT: ".EXE;.JS;.BAT;.CMD",
  });
  const found = await Promise.all(["npm", ".\\load", "load"].map((name) => findProgram(host, "C:\\tests", name)));
  expect(found).toEqual(["C:\\node js\\npm.cmd", "C:\\tests\\load.bat", undefined]);
});

test("FME is the named one, then ASSAY_FME's, then PATH's, then the newest installed", async () => {
  const [plain, old, newest] = ["FME", "FME2024.2", "FME 2024.10"].map((name) => `C:\\Program Files\\${name}\\fme.exe`);
  const find = (env, named?) => findFme(windowsHost([plain, old, newest], env), "C:\\", named);
  expect(await find({ ASSAY_FME: old }, win32.dirname(plain))).toBe(plain);
  expect(await find({ ASSAY_FME: old, PATH: win32.dirname(plain) })).toBe(old);
  expect(await find({ PATH: win32.dirname(plain) })).toBe(plain);
  expect(await find({})).toBe(newest);
  await expect(find({}, "D:\\fme.exe")).rejects.toThrow("D:\\fme.exe does not exist");
  await expect(findFme(windowsHost([]), "C:\\")).rejects.toThrow("ASSAY_FME");
});

test("a snapshot is refused where Windows cannot hold its files", () => {
  const place = (...names) => placeFiles(win32, "C:\\work", { files: names.map((name) => ({ path: name })) });
  expect(place("é 😀/console.txt", "empty/").map(({ target }) => target)).toEqual(["C:\\work\\é 😀\\console.txt"]);
  for (const name of ["a:b", "C:/x", "..\\x", "dir./x", "x ", "a/NUL.txt", "com1", "a?", "a\tb"]) {
    expect(() => place(name)).toThrow("Windows cannot hold");
  }
  expect(() => place("a.csv", "A.csv")).toThrow("both a.csv and A.csv");
});

test("a crash on Windows is a kill, and exit(-1) is not", () => {
  expect(endingOf(0xc0000005, null, true)).toEqual({ kind: "killed", cause: "0xC0000005" });
  expect(endingOf(0xffffffff, null, true)).toEqual({ kind: "exited", exitCode: 0xffffffff });
});
