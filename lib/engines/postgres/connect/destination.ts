import { userInfo } from "node:os";
import { ModelwrightError } from "../../../design/error";
import { type Address, describeServer } from "../../../upgrade/address";
import { type Parameters, readParameters } from "./parameters";
import { malformedUrl } from "./url";

export interface Server {
  /** A name, an IP address, or the folder of a socket. */
  host: string;
  /** The IP address to use in place of looking the name up. */
  hostaddr?: string;
  port: number;
}

/** All that a URL asks for. */
export interface Destination {
  address: Address;
  servers: Server[];
  parameters: Parameters;
}

export function parseAddress(url: string): Address {
  return destinationOf(url).address;
}

export function destinationOf(url: string): Destination {
  const parameters = readParameters(url);
  const servers = serversOf(parameters);
  const [first = { host: "localhost", port: 5432 }, ...alternatives] = servers.map(({ host, hostaddr, port }) => ({
    host: hostaddr ?? host,
    port,
  }));
  const user = parameters.user ?? systemUser();
  const schema = parameters.schema ?? firstOnSearchPath(parameters.options);
  const address: Address = {
    ...first,
    database: parameters.dbname ?? user,
    user,
    ...(alternatives.length > 0 && { alternatives: alternatives.map(describeServer) }),
    ...(schema !== undefined && schema !== "public" && { schema }),
  };
  return { address, servers, parameters };
}

function serversOf({ host, hostaddr, port = "" }: Parameters): Server[] {
  const [hosts, addresses, ports] = [host?.split(","), hostaddr?.split(","), port.split(",")];
  const count = (hosts ?? addresses ?? [""]).length;
  if ((addresses && addresses.length !== count) || (ports.length > 1 && ports.length !== count))
    throw new ModelwrightError("The lists of host, hostaddr and port differ in length. Give each server one of each.");
  return Array.from({ length: count }, (_, place) => {
    const digits = (ports[place] ?? ports[0]) || "5432";
    if (!/^\d{1,5}$/.test(digits) || Number(digits) < 1 || Number(digits) > 65535) throw malformedUrl();
    const hostaddr = addresses?.[place] || undefined;
    return { host: hosts?.[place] || hostaddr || "localhost", hostaddr, port: Number(digits) };
  });
}

/** The schema in which the server would make a table, where `options` sets the search path. */
function firstOnSearchPath(options = ""): string | undefined {
  const words = (options.match(/(?:\\.|\S)+/g) ?? []).map((word) => word.replace(/\\(.)/g, "$1"));
  const path = words.flatMap((word) => /^(?:-c|--)?search[_-]path=(.*)/is.exec(word)?.[1] ?? []).at(-1);
  return path
    ?.match(/"(?:[^"]|"")*"|[^\s,]+/g)
    ?.map((name) => (name.startsWith('"') ? name.slice(1, -1).replaceAll('""', '"') : name.toLowerCase()))
    .find((name) => name !== "" && name !== "$user" && !name.startsWith("pg_"));
}

/** A container's user may have no name. */
function systemUser(): string {
  try {
    return userInfo().username;
  } catch {
    return process.env.USER ?? "";
  }
}
