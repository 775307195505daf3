import type { DatafileRequestName } from "../../datasets/catalog.ts";
import type { Dataset } from "../../datasets/dataset.ts";
import type { DatafileSource } from "../../scenario/model.ts";
import type { ObservedValue } from "../observation.ts";
import { attributeValue } from "./attribute-value.ts";
import { attributeValueAcross } from "./attribute-value-across.ts";
import { featuresCount, featuresCountByFtAndGeometry } from "./features-count.ts";
import { pageCount, pageText } from "./pages.ts";

export const DATAFILE_REQUESTS: Record<
  DatafileRequestName,
  (dataset: Dataset, source: DatafileSource) => Promise<ObservedValue>
> = { featuresCount, attributeValue, attributeValueAcross, featuresCountByFtAndGeometry, pageCount, pageText };
