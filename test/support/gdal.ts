import { startGdal } from "../../lib/datasets/gdal-module.ts";

const errors = [];
let started: ReturnType<typeof startGdal>;
let made = 0;

/** Lets `write` use GDAL in a new folder of its own file system, and throws what GDAL reports as an error. */
export async function writtenByGdal(write) {
  started ??= startGdal((line) => errors.push(line));
  const gdal = await started;
  const call = (fn, ...args) =>
    gdal.ccall(
      fn,
      "number",
      args.map((arg) => typeof arg),
      args,
    );
  const folder = `/made/${++made}`;
  gdal.FS.mkdirTree(folder);
  const files = write({ gdal, call, folder });
  const failure = errors.splice(0).join("\n");
  if (failure.includes("ERROR")) throw new Error(failure);
  return files;
}
