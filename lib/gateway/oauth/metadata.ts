import { discoverAuthorizationServerMetadata } from "@modelcontextprotocol/client";
import type { OAuthProvider } from "@/lib/contracts/gateway/oauth-providers";
import { boundedFetch } from "@/lib/platform/outbound";
import { PROVIDER_LIMITS } from "./provider-client";
import { endpointProblem, trustOf } from "./trust";

export type Source = NonNullable<OAuthProvider["discovered"]>;

/** The members of RFC 8414 and OpenID metadata that are used. */
export interface Metadata {
  issuer: string;
  authorization_endpoint: string;
  token_endpoint: string;
  registration_endpoint?: string;
  revocation_endpoint?: string;
  scopes_supported?: string[];
  grant_types_supported?: string[];
  code_challenge_methods_supported?: string[];
  token_endpoint_auth_methods_supported?: string[];
  authorization_response_iss_parameter_supported?: boolean;
  client_id_metadata_document_supported?: boolean;
}

export function checkEndpoint(source: Source, url: string): void {
  const problem = endpointProblem(source, url);
  if (problem) throw new Error(`its metadata points to ${url}. ${problem}`);
}

/** For URLs that came from a server's metadata. */
export function fetchFor(source: Source): ReturnType<typeof boundedFetch> {
  return async (input, init) => {
    const url = input instanceof Request ? input.url : String(input);
    checkEndpoint(source, url);
    return boundedFetch({ ...PROVIDER_LIMITS, via: trustOf(source, url) })(input, init);
  };
}

export async function readMetadata(source: Source, issuer: string): Promise<Metadata> {
  const metadata = await discoverAuthorizationServerMetadata(issuer, { fetchFn: fetchFor(source) });
  if (!metadata) throw new Error(`${issuer} publishes no authorization metadata. Add its provider by hand`);
  return metadata as Metadata;
}
