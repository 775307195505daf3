import { InputError } from "../errors.ts";
import type { GatewayLogin } from "../gateway/logins.ts";

export function ping(_login: GatewayLogin<"zosmf">, _seconds: number): Promise<void> {
  return Promise.reject(new InputError("this build cannot reach z/OSMF"));
}
