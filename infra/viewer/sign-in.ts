import { Duration, RemovalPolicy } from "aws-cdk-lib";
import {
  AccountRecovery,
  type IUserPool,
  Mfa,
  OAuthScope,
  UserPool,
  UserPoolClient,
  UserPoolClientIdentityProvider,
  UserPoolDomain,
} from "aws-cdk-lib/aws-cognito";
import { Construct } from "constructs";
import { InputError } from "../../lib/errors.ts";
import { acknowledge } from "../nag.ts";

export interface SignInProps {
  /** Your own, in the stack's account and region. Everyone who can sign in to it can read every run. */
  userPool?: IUserPool;
  /** The host name of that pool's sign-in pages, such as `login.example.com`. Without it, the pool is given one. */
  domain?: string;
  /** The names of that pool's providers to offer. `COGNITO` is its own users. */
  identityProviders?: string[];
  /** In the pool that Assay makes, everyone must set up an authenticator app. */
  requireMfa?: boolean;
}

/** Who may read runs, and the pages where they sign in. */
export class SignIn extends Construct {
  readonly userPool: IUserPool;
  readonly origin: string;
  readonly #providers?: string[];

  constructor(scope: Construct, id: string, domainPrefix: string, props: SignInProps = {}) {
    super(scope, id);
    requireCoherent(props);
    const userPool = props.userPool ?? newPool(this, props.requireMfa);
    this.origin = props.domain
      ? `https://${props.domain}`
      : new UserPoolDomain(this, "Domain", { userPool, cognitoDomain: { domainPrefix } }).baseUrl();
    this.userPool = userPool;
    this.#providers = props.identityProviders;
  }

  /** A browser keeps no secret: PKCE stands in for one. */
  addClient(viewerUrl: string): UserPoolClient {
    return new UserPoolClient(this, "Client", {
      userPool: this.userPool,
      generateSecret: false,
      authFlows: { userSrp: true },
      oAuth: {
        flows: { authorizationCodeGrant: true },
        scopes: [OAuthScope.OPENID],
        callbackUrls: [viewerUrl],
        logoutUrls: [viewerUrl],
      },
      supportedIdentityProviders: this.#providers?.map((name) => UserPoolClientIdentityProvider.custom(name)),
      preventUserExistenceErrors: true,
      // The authorizer never asks Cognito, so this is how long a removed user can still read.
      accessTokenValidity: Duration.minutes(15),
      refreshTokenValidity: Duration.hours(12),
    });
  }
}

function requireCoherent({ userPool, domain, identityProviders, requireMfa }: SignInProps): void {
  if (!userPool && (domain || identityProviders))
    throw new InputError("signIn: domain and identityProviders describe a pool of your own, so give userPool too");
  if (userPool && requireMfa) throw new InputError("signIn.requireMfa: Assay does not change your pool. Set it there");
  if (domain?.includes("/"))
    throw new InputError(`signIn.domain: give a host name, such as login.example.com, and not ${domain}`);
}

function newPool(scope: Construct, requireMfa?: boolean): UserPool {
  const pool = new UserPool(scope, "Users", {
    selfSignUpEnabled: false,
    signInAliases: { email: true },
    signInCaseSensitive: false,
    accountRecovery: AccountRecovery.EMAIL_ONLY,
    mfa: requireMfa ? Mfa.REQUIRED : Mfa.OPTIONAL,
    mfaSecondFactor: { otp: true, sms: false },
    passwordPolicy: {
      minLength: 12,
      requireLowercase: true,
      requireUppercase: true,
      requireDigits: true,
      requireSymbols: true,
    },
    removalPolicy: RemovalPolicy.DESTROY,
  });
  acknowledge(pool, "optionalMfa", "threatProtection");
  return pool;
}
