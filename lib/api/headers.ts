/** `connectTo` are the origins of sign-in and of links, where those are not the viewer's own. */
export function contentSecurityPolicy(connectTo: string[] = []): string {
  return [
    "default-src 'none'",
    "script-src 'self'",
    "style-src 'self'",
    "img-src 'self' data:",
    ["connect-src 'self'", ...connectTo].join(" "),
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
  ].join("; ");
}

/** What a host wrote is a download, never a page. */
export function downloadHeadersOf(key: string): { contentType: string; contentDisposition: string } {
  const name = key.slice(key.lastIndexOf("/") + 1).replace(/[^\w.-]/g, "_");
  return { contentType: "application/octet-stream", contentDisposition: `attachment; filename="${name}"` };
}
