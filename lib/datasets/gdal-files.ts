/** All that Assay needs of the gdal3.js package at run time, relative to its folder. It needs no other package. */
export const GDAL_FILES = {
  manifest: "package.json",
  licence: "LICENSE",
  loader: "build/package/gdal3WebAssembly.js",
  wasm: "dist/package/gdal3WebAssembly.wasm",
  data: "dist/package/gdal3WebAssembly.data",
} as const;
