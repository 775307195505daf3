import { Duration, Fn, Stack } from "aws-cdk-lib";
import {
  CachePolicy,
  Distribution,
  HeadersFrameOption,
  HeadersReferrerPolicy,
  OriginRequestPolicy,
  ResponseHeadersPolicy,
  S3OriginAccessControl,
  ViewerProtocolPolicy,
} from "aws-cdk-lib/aws-cloudfront";
import { HttpOrigin, S3BucketOrigin } from "aws-cdk-lib/aws-cloudfront-origins";
import type { IUserPool, IUserPoolClient } from "aws-cdk-lib/aws-cognito";
import type { IFunction } from "aws-cdk-lib/aws-lambda";
import type { IBucket } from "aws-cdk-lib/aws-s3";
import { Construct } from "constructs";
import { contentSecurityPolicy } from "../../lib/api/headers.ts";
import { acknowledge } from "../nag.ts";
import { ReadApi } from "./read-api.ts";
import { Shell } from "./shell.ts";
import { SignIn, type SignInProps } from "./sign-in.ts";

/**
 * The viewer on CloudFront. The functions and the client need its URL, and the routes need both of them. So the
 * distribution knows only the bare API, which gets its routes last.
 */
export class Viewer extends Construct {
  /** It ends with a slash. */
  readonly url: string;
  readonly userPool: IUserPool;
  readonly #api: ReadApi;
  readonly #client: IUserPoolClient;

  constructor(scope: Construct, id: string, data: IBucket, signInProps?: SignInProps) {
    super(scope, id);
    const { stackId, region, urlSuffix } = Stack.of(this);
    // A Cognito prefix is shared with all accounts, and CloudFront's names with all regions. A stack's id is a UUID.
    const name = `assay-${Fn.select(2, Fn.split("/", stackId))}-${this.node.addr.slice(-8)}`;
    const signIn = new SignIn(this, "SignIn", name, signInProps);
    const tokenUrl = `${signIn.origin}/oauth2/token`;
    const links = `https://${data.bucketName}.s3.${region}.${urlSuffix}`;
    const responseHeadersPolicy = securityHeaders(this, name, [tokenUrl, links]);
    const shell = new Shell(this, "Shell");
    this.#api = new ReadApi(this, "Api");
    const distribution = new Distribution(this, "Distribution", {
      comment: "Assay's viewer",
      defaultRootObject: "index.html",
      defaultBehavior: {
        origin: S3BucketOrigin.withOriginAccessControl(shell.bucket, {
          originAccessControl: new S3OriginAccessControl(this, "Access", { originAccessControlName: name }),
        }),
        viewerProtocolPolicy: ViewerProtocolPolicy.REDIRECT_TO_HTTPS,
        responseHeadersPolicy,
      },
      additionalBehaviors: {
        "/api/*": {
          origin: new HttpOrigin(this.#api.domainName),
          viewerProtocolPolicy: ViewerProtocolPolicy.HTTPS_ONLY,
          cachePolicy: CachePolicy.CACHING_DISABLED,
          // No policy of one's own may name Authorization, and API Gateway refuses another's Host.
          originRequestPolicy: OriginRequestPolicy.ALL_VIEWER_EXCEPT_HOST_HEADER,
          responseHeadersPolicy,
        },
      },
    });
    acknowledge(distribution, "countries", "firewall", "edgeLogs", "certificate");
    this.url = `https://${distribution.distributionDomainName}/`;
    this.userPool = signIn.userPool;
    this.#client = signIn.addClient(this.url);
    shell.fill({
      signIn: {
        authorizeUrl: `${signIn.origin}/oauth2/authorize`,
        tokenUrl,
        logoutUrl: `${signIn.origin}/logout`,
        clientId: this.#client.userPoolClientId,
      },
    });
  }

  answerWith(handler: IFunction): void {
    this.#api.addRoutes(handler, this.userPool, this.#client);
  }
}

function securityHeaders(scope: Construct, name: string, connectTo: string[]): ResponseHeadersPolicy {
  const override = true;
  return new ResponseHeadersPolicy(scope, "Headers", {
    responseHeadersPolicyName: name,
    securityHeadersBehavior: {
      contentSecurityPolicy: { contentSecurityPolicy: contentSecurityPolicy(connectTo), override },
      strictTransportSecurity: { accessControlMaxAge: Duration.days(365), includeSubdomains: true, override },
      contentTypeOptions: { override },
      frameOptions: { frameOption: HeadersFrameOption.DENY, override },
      referrerPolicy: { referrerPolicy: HeadersReferrerPolicy.NO_REFERRER, override },
    },
    customHeadersBehavior: {
      customHeaders: [{ header: "Cross-Origin-Resource-Policy", value: "same-origin", override }],
    },
  });
}
