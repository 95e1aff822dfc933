import { ModelwrightError } from "../../../design/error";
import { readService } from "./libpq-files";
import { readUrl } from "./url";

interface Rule {
  /** The environment variable that stands in for it. */
  variable?: string;
  /** The values that can be honoured. Left out, any can. */
  takes?: string[] | "number" | "nothing";
}

const TLS_VERSIONS = ["TLSv1", "TLSv1.1", "TLSv1.2", "TLSv1.3"];

/** Every parameter that a URL may have. Any other is refused by name. */
const RULES = {
  // Those of libpq.
  host: { variable: "PGHOST" },
  hostaddr: { variable: "PGHOSTADDR" },
  port: { variable: "PGPORT" },
  dbname: { variable: "PGDATABASE" },
  user: { variable: "PGUSER" },
  password: { variable: "PGPASSWORD" },
  passfile: { variable: "PGPASSFILE" },
  service: { variable: "PGSERVICE" },
  options: { variable: "PGOPTIONS" },
  application_name: { variable: "PGAPPNAME" },
  fallback_application_name: {},
  connect_timeout: { variable: "PGCONNECT_TIMEOUT", takes: "number" },
  client_encoding: { takes: ["UTF8", "utf8", "UTF-8", "utf-8", "auto"] },
  keepalives: { takes: ["0", "1"] },
  keepalives_idle: { takes: "number" },
  target_session_attrs: {
    variable: "PGTARGETSESSIONATTRS",
    takes: ["any", "read-write", "read-only", "primary", "standby", "prefer-standby"],
  },
  load_balance_hosts: { variable: "PGLOADBALANCEHOSTS", takes: ["disable", "random"] },
  require_auth: { variable: "PGREQUIREAUTH" },
  channel_binding: { variable: "PGCHANNELBINDING", takes: ["disable", "prefer", "require"] },
  gssencmode: { variable: "PGGSSENCMODE", takes: ["disable", "prefer"] },
  requirepeer: { variable: "PGREQUIREPEER", takes: "nothing" },
  sslmode: {
    variable: "PGSSLMODE",
    takes: ["disable", "allow", "prefer", "require", "verify-ca", "verify-full", "no-verify"],
  },
  sslnegotiation: { variable: "PGSSLNEGOTIATION", takes: ["postgres", "direct"] },
  sslrootcert: { variable: "PGSSLROOTCERT" },
  sslcrl: { variable: "PGSSLCRL" },
  sslcrldir: { variable: "PGSSLCRLDIR", takes: "nothing" },
  sslcert: { variable: "PGSSLCERT" },
  sslkey: { variable: "PGSSLKEY" },
  sslpassword: {},
  sslcertmode: { variable: "PGSSLCERTMODE", takes: ["disable", "allow"] },
  sslsni: { variable: "PGSSLSNI", takes: ["1"] },
  sslcompression: { takes: ["0"] },
  ssl_min_protocol_version: { variable: "PGSSLMINPROTOCOLVERSION", takes: TLS_VERSIONS },
  ssl_max_protocol_version: { variable: "PGSSLMAXPROTOCOLVERSION", takes: TLS_VERSIONS },
  // Those of Prisma.
  schema: {},
  sslaccept: { takes: ["strict", "accept_invalid_certs"] },
  sslidentity: {},
  pgbouncer: { takes: ["true", "false"] },
  socket_timeout: { takes: "number" },
  // Those of pg.
  uselibpqcompat: { takes: ["true"] },
  query_timeout: { takes: "number" },
  statement_timeout: { takes: "number" },
  lock_timeout: { takes: "number" },
  idle_in_transaction_session_timeout: { takes: "number" },
  // These size an app's own pool and cache, or label Supabase's URLs. They ask nothing of a single connection.
  connection_limit: {},
  pool_timeout: {},
  max_connection_lifetime: {},
  max_idle_connection_lifetime: {},
  statement_cache_size: {},
  supa: {},
  workaround: {},
} satisfies Record<string, Rule>;

export type Parameters = Partial<Record<keyof typeof RULES, string>>;

/** What the URL says, then what its service says, then the environment, as in libpq. Each value has been checked. */
export function readParameters(url: string): Parameters {
  const rules = new Map<string, Rule>(Object.entries(RULES));
  const found = new Map<string, string>();
  const take = (name: string, value: string, origin: string): void => {
    if (found.has(name)) return;
    const rule = rules.get(name);
    if (!rule || (rule.takes === "nothing" && value !== ""))
      throw new ModelwrightError(`Modelwright cannot honour the parameter "${name}" in ${origin}. Take it out.`);
    const wanted = value === "" ? undefined : unmetDemand(rule, value);
    if (wanted) throw new ModelwrightError(`Modelwright cannot honour ${name}=${value} in ${origin}. Give ${wanted}.`);
    found.set(name, value);
  };
  for (const [name, value] of readUrl(url)) take(name, value, "the URL");
  const service = found.get("service") ?? process.env.PGSERVICE;
  for (const [name, value] of service ? readService(service) : []) take(name, value, `the service "${service}"`);
  for (const [name, { variable }] of rules) {
    const value = variable && process.env[variable];
    if (variable && value) take(name, value, variable);
  }
  if (process.env.PGREQUIRESSL === "1") take("sslmode", "require", "PGREQUIRESSL");
  return Object.fromEntries([...found].filter(([, value]) => value !== ""));
}

function unmetDemand({ takes }: Rule, value: string): string | undefined {
  if (takes === "number") return /^\d{1,9}$/.test(value) ? undefined : "a whole number";
  if (!Array.isArray(takes) || takes.includes(value)) return undefined;
  return takes.length === 1 ? `${takes[0]}, or take it out` : `one of ${takes.join(", ")}`;
}
