import { randomBytes } from "node:crypto";
import { isLoopback } from "./settings.js";

/** @import { IncomingMessage, ServerResponse } from "node:http" */

/**
 * Why a request may come from another site's page, if it may.
 * @param {IncomingMessage} request
 * @param {boolean} hasSignIn With a sign-in the app may go by any name: a page under a borrowed name has no cookie.
 * @returns {string | undefined}
 */
export function refusalOf({ headers, method }, hasSignIn) {
  const host = (headers.host ?? "").toLowerCase();
  if (!hasSignIn && !isLoopback(host.replace(/:\d+$/, ""))) {
    return "Modelwright answers only as localhost. To reach it by another name, set MODELWRIGHT_PASSWORD.";
  }
  const hasForeignOrigin = headers.origin !== undefined && headers.origin.replace(/^https?:\/\//, "") !== host;
  const isFollowedLink = method === "GET" && headers["sec-fetch-dest"] === "document";
  const isFromOtherSite = /^(cross|same)-site$/.test(String(headers["sec-fetch-site"])) && !isFollowedLink;
  return hasForeignOrigin || isFromOtherSite ? "Modelwright takes no requests from other sites." : undefined;
}

/**
 * @param {IncomingMessage} request
 * @param {ServerResponse} response
 * @param {boolean} dev React's development build needs `eval`.
 * @returns {void}
 */
export function setSecurityHeaders(request, response, dev) {
  const nonce = randomBytes(16).toString("base64");
  const policy = [
    "default-src 'self'",
    `script-src 'self' 'nonce-${nonce}'${dev ? " 'unsafe-eval'" : ""}`,
    // The canvas places its boxes with style attributes.
    "style-src 'self' 'unsafe-inline'",
    "img-src 'self' blob: data:",
    "font-src 'self' data:",
    "worker-src 'self' blob:",
    "object-src 'none'",
    "base-uri 'none'",
    "form-action 'self'",
    "frame-ancestors 'none'",
  ].join("; ");
  // Next reads the nonce for its own scripts from the request.
  request.headers["content-security-policy"] = policy;
  request.headers["x-nonce"] = nonce;
  response.setHeader("Content-Security-Policy", policy);
  response.setHeader("X-Content-Type-Options", "nosniff");
  response.setHeader("Referrer-Policy", "same-origin");
}

/**
 * @param {ServerResponse} response
 * @param {number} status
 * @param {string} sentence
 * @returns {void}
 */
export function refuse(response, status, sentence) {
  response.writeHead(status, { "Content-Type": "text/plain" }).end(sentence);
}
