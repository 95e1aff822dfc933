import { ModelwrightError } from "../../../design/error";
import { dialectOfUrl } from "../../../upgrade/address";

const EXAMPLE = "postgres://user:password@host:5432/database";

/** It never repeats the URL, which may hold a password. */
export function malformedUrl(): ModelwrightError {
  return new ModelwrightError(
    `The URL is malformed. It should look like ${EXAMPLE}, with a port from 1 to 65535 and with any / or % in the password percent-encoded.`,
  );
}

/**
 * A URL as libpq's keywords with their values, the later over the earlier. The URL standard would not do: it knows no
 * list of hosts, ends at a `#`, and reads a `+` as a space.
 */
export function readUrl(text: string): Map<string, string> {
  if (dialectOfUrl(text) !== "postgres")
    throw new ModelwrightError(`That is not a PostgreSQL URL. It should look like ${EXAMPLE}.`);
  const whole = text.trim().replace(/^\w+:\/\//, "");
  // An @ in a parameter's value is no end of a password, and one in a password is no start of a host.
  const [signIn = "", credentials = ""] = /^((?:(?!\?\w+=)[^/])*)@/.exec(whole) ?? [];
  const [user, password] = cutAt(credentials, ":");
  const [location, query = ""] = cutAt(whole.slice(signIn.length), "?");
  const [servers, dbname] = cutAt(location, "/");
  const hosts = servers.split(",").map((server) => {
    const [, bracketed, plain, port = ""] = /^(?:\[([^\]]+)\]|([^:[\]]*))(?::(\d*))?$/.exec(server) ?? [];
    const host = bracketed ?? plain;
    if (host === undefined) throw malformedUrl();
    return { host, port };
  });
  const [host, port] = [hosts.map((one) => one.host).join(), hosts.map((one) => one.port).join()];

  const keywords = new Map<string, string>();
  for (const [name, value] of Object.entries({ user, password, host, port, dbname })) {
    if (value) keywords.set(name, decoded(value));
  }
  for (const pair of query.split("&").filter(Boolean)) {
    const [name, value] = cutAt(pair, "=");
    if (value === undefined) throw malformedUrl();
    // Prisma and pg write the spaces between options as plus signs, where libpq would find no option at all.
    const isFormEncoded = name === "options" && /^-c\+|\+-[c-]/.test(value);
    keywords.set(...inLibpqWords(decoded(name), decoded(isFormEncoded ? value.replaceAll("+", " ") : value)));
  }
  return keywords;
}

const SSL_SWITCHES = new Map([
  ["true", "require"],
  ["1", "require"],
  ["false", "disable"],
  ["0", "disable"],
]);

function inLibpqWords(name: string, value: string): [name: string, value: string] {
  if (name === "ssl") return ["sslmode", SSL_SWITCHES.get(value) ?? value];
  if (name === "requiressl") return ["sslmode", value === "1" ? "require" : "prefer"];
  return [name, value];
}

function cutAt(text: string, mark: string): [before: string, after?: string] {
  const place = text.indexOf(mark);
  return place < 0 ? [text] : [text.slice(0, place), text.slice(place + 1)];
}

function decoded(text: string): string {
  if (text.includes("%00")) throw malformedUrl();
  try {
    return decodeURIComponent(text);
  } catch {
    throw malformedUrl();
  }
}
