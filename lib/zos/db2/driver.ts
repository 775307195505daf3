import type { Driver } from "../../datasets/databases/driver.ts";
import { InputError } from "../../errors.ts";
import type { GatewayConnection } from "../../gateway/types.ts";

export const driver: Driver<GatewayConnection<"zosmf">> = {
  dialect: { token: /\w+/, nestsComments: true, refuses: () => false },
  session(): never {
    throw new InputError("this build cannot reach z/OSMF");
  },
};
