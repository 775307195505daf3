import { Stack } from "aws-cdk-lib";
import { AccessLogFormat } from "aws-cdk-lib/aws-apigateway";
import { HttpApi, HttpMethod, HttpStage, LogGroupLogDestination } from "aws-cdk-lib/aws-apigatewayv2";
import { HttpUserPoolAuthorizer } from "aws-cdk-lib/aws-apigatewayv2-authorizers";
import { HttpLambdaIntegration } from "aws-cdk-lib/aws-apigatewayv2-integrations";
import { type IUserPool, type IUserPoolClient, OAuthScope } from "aws-cdk-lib/aws-cognito";
import type { IFunction } from "aws-cdk-lib/aws-lambda";
import { Construct } from "constructs";
import { ROUTES } from "../../lib/api/routes.ts";
import { logGroupOf } from "../log-group.ts";

/** Requests a second, of all readers together, and at once. */
const THROTTLE = { rateLimit: 100, burstLimit: 200 };

const ACCESS_LOG = {
  time: "$context.requestTime",
  requestId: "$context.requestId",
  user: "$context.authorizer.claims.sub",
  path: "$context.path",
  status: "$context.status",
  refusal: "$context.authorizer.error",
};

/** The viewer's routes, each for GET and behind the authorizer. */
export class ReadApi extends Construct {
  readonly domainName: string;
  readonly #api: HttpApi;

  constructor(scope: Construct, id: string) {
    super(scope, id);
    const { region, urlSuffix } = Stack.of(this);
    this.#api = new HttpApi(this, "Http", { apiName: "Assay", createDefaultStage: false });
    new HttpStage(this, "Stage", {
      httpApi: this.#api,
      autoDeploy: true,
      throttle: THROTTLE,
      accessLogSettings: {
        destination: new LogGroupLogDestination(logGroupOf(this, "Logs")),
        format: AccessLogFormat.custom(JSON.stringify(ACCESS_LOG)),
      },
    });
    this.domainName = `${this.#api.apiId}.execute-api.${region}.${urlSuffix}`;
  }

  addRoutes(handler: IFunction, userPool: IUserPool, client: IUserPoolClient): void {
    const route = {
      methods: [HttpMethod.GET],
      integration: new HttpLambdaIntegration("Function", handler),
      authorizer: new HttpUserPoolAuthorizer("Authorizer", userPool, { userPoolClients: [client] }),
      // An ID token has no scope, so only an access token passes.
      authorizationScopes: [OAuthScope.OPENID.scopeName],
    };
    for (const path of ROUTES) this.#api.addRoutes({ path, ...route });
  }
}
