import { InputError } from "../errors.ts";
import type { Fetcher } from "../gateway/fetcher.ts";

export const fetcher: Fetcher<"zosmf"> = () => Promise.reject(new InputError("this build cannot reach z/OSMF"));
