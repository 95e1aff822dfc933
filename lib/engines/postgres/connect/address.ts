/** Where a connection URL leads, without its password: safe to show and to log. */
export interface Address {
  host: string;
  port: number;
  database: string;
  user: string;
  /** Further servers that may be tried, each as `host:port`. */
  alternatives?: string[];
  /** Where tables that name no schema go, if that is not `public`. */
  schema?: string;
}

export function isDatabaseUrl(text: string): boolean {
  return /^postgres(ql)?:\/\//i.test(text.trim());
}

export function describeServer({ host, port }: Pick<Address, "host" | "port">): string {
  return `${host.includes(":") ? `[${host}]` : host}:${port}`;
}

export function describeAddress(address: Address): string {
  const { alternatives = [], database, schema } = address;
  return `${[describeServer(address), ...alternatives].join(",")}/${database}${schema ? `, schema ${schema}` : ""}`;
}
