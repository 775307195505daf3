import { expect, test } from "vitest";
import { locateInManifest, MAX_FOLDER_DEPTH, MAX_FOLDER_ENTRIES } from "../../lib/files/locate.ts";

function locate(names, written, companions = []) {
  const files = names.map((path) => ({ path, size: 1, modifiedMs: 2 }));
  return locateInManifest({ files }, "roads", { path: written, companions, contents: true });
}
const pathsOf = ({ files }) => files.map((file) => file.path);

test("a dataset is found with either slash and in another letter case, with its own companions", async () => {
  const names = ["DPT.SHP", "DPT.dbf", "dpt.dbf", "dpt.SHX", "DPT2.prj"].map((name) => `roads/Data/${name}`);
  const found = await locate([...names, "roads/data/other"], ".\\data\\dpt.shp", [".shp", ".dbf", ".shx", ".prj"]);
  expect(found).toMatchObject({ parent: "roads/Data", name: "DPT.SHP", isFolder: false });
  expect(pathsOf(found)).toEqual(["DPT.SHP", "DPT.dbf", "dpt.SHX"]);
});

test("the exact spelling wins, and a choice among others is refused", async () => {
  const names = ["roads/a.csv", "roads/A.csv", "roads/b.shp", "roads/b.dbf", "roads/b.DBF"];
  expect((await locate(names, "A.csv")).name).toBe("A.csv");
  expect((await locate(names, "a.CSV")).error).toContain("a.CSV could be A.csv or a.csv");
  expect((await locate(names, "b.shp", [".dbf"])).error).toContain("b.DBF or b.dbf");
  expect(await locate(names, "*.csv")).toEqual({ error: "*.csv does not exist", isAbsent: true });
});

test("a folder brings all below it, within limits", async () => {
  const found = await locate(["city.gdb/a", "city.gdb/sub/b", "city.gdb2/c"], "../city.gdb/");
  expect(found).toMatchObject({ parent: "", name: "city.gdb", isFolder: true });
  expect(pathsOf(found)).toEqual(["city.gdb/a", "city.gdb/sub/b"]);
  const many = Array.from({ length: MAX_FOLDER_ENTRIES + 1 }, (_, index) => `roads/big/${index}`);
  expect((await locate(many, "big")).error).toContain("more than 10000");
  expect((await locate([`roads/${"d/".repeat(MAX_FOLDER_DEPTH + 1)}x`], "d")).error).toContain("more than 32 deep");
});

test.each(["../../a.csv", "/a.csv", "C:\\a.csv"])("%s is not looked for in the snapshot", async (written) => {
  expect((await locate(["a.csv"], written)).error).toContain("is outside");
});
