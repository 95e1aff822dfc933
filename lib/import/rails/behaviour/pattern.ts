import type { Value } from "../ruby/value";

/** Ruby's `\s` is ASCII alone, and JavaScript's is not. */
const SPACES = " \\t-\\r";

const OUTSIDE_BRACKETS = new Map([
  ["\\A", "^"],
  ["\\z", "$"],
  ["\\Z", "(?=\\n?$)"],
  ["^", "(?<=^|\\n)"],
  ["$", "(?=\\n|$)"],
  ["\\h", "[0-9a-fA-F]"],
  ["\\s", `[${SPACES}]`],
  ["\\S", `[^${SPACES}]`],
]);

const INSIDE_BRACKETS = new Map([
  ["\\h", "0-9a-fA-F"],
  ["\\s", SPACES],
  ["\\-", "\\-"],
  ["[:alpha:]", "\\p{Alphabetic}"],
  ["[:alnum:]", "\\p{Alphabetic}\\p{Nd}"],
  ["[:digit:]", "\\p{Nd}"],
  ["[:lower:]", "\\p{Lowercase}"],
  ["[:upper:]", "\\p{Uppercase}"],
  ["[:space:]", "\\p{White_Space}"],
]);

/** What JavaScript would accept, and read in another way: word boundaries, back-references and operations on sets. */
const MISREAD = /^(\\[bBSk1-9]|\[.*|&&)$/;

/** The JavaScript pattern, for the `u` flag, that matches what Ruby's does. Nothing where there is none. */
export function translatePattern({ source, flags }: Extract<Value, { kind: "pattern" }>): string | undefined {
  if (flags.includes("x")) return undefined;
  let isInside = false;
  let pattern = "";
  for (const [token] of source.matchAll(/\[:\^?\w+:\]|\\.|&&|./gsu)) {
    const known = (isInside ? INSIDE_BRACKETS : OUTSIDE_BRACKETS).get(token);
    if (known) pattern += known;
    else if (token === (isInside ? "]" : "[")) {
      isInside = !isInside;
      pattern += token;
    } else if (MISREAD.test(token)) return undefined;
    else if (token === "." && !isInside) pattern += flags.includes("m") ? "[^]" : "[^\\n]";
    else if (token === "-" && isInside && /\\[dw]$/.test(pattern)) pattern += "\\-";
    // With the `u` flag, only the signs of the syntax may be escaped.
    else pattern += token.replace(/^\\([-_ !"#%&',:;<=>@`~])$/, "$1");
  }
  try {
    return new RegExp(pattern, "u") && pattern;
  } catch {
    return undefined;
  }
}
