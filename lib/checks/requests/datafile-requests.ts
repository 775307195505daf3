import type { DatafileRequestName } from "../../datasets/catalog.ts";
import type { Dataset } from "../../datasets/dataset.ts";
import type { DatafileSource } from "../../scenario/model.ts";
import type { ObservedValue } from "../observation.ts";
import { attributeValue } from "./attribute-value.ts";
import { attributeValueAcross } from "./attribute-value-across.ts";
import { checksum } from "./checksum.ts";
import { featuresCount, featuresCountByFtAndGeometry } from "./features-count.ts";
import { pageCount, pageText } from "./pages.ts";
import { bandStatistics, rasterSize } from "./raster.ts";
import { attributeNames, layerNames } from "./schema.ts";
import { coordinateSystem, extent, invalidGeometryCount } from "./spatial.ts";

export const DATAFILE_REQUESTS: Record<
  DatafileRequestName,
  (dataset: Dataset, source: DatafileSource) => Promise<ObservedValue>
> = {
  featuresCount,
  attributeValue,
  attributeValueAcross,
  featuresCountByFtAndGeometry,
  pageCount,
  pageText,
  layerNames,
  attributeNames,
  extent,
  coordinateSystem,
  invalidGeometryCount,
  rasterSize,
  bandStatistics,
  checksum,
};
