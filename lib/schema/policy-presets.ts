import { type Definition, definitionKey } from "../design/definition";
import type { Design } from "../design/design";
import { setRowSecurity } from "../design/edit/access";
import { addField } from "../design/edit/fields";
import { unusedName } from "../design/edit/names";
import { removeWhere, revise, reviseModel } from "../design/edit/revise";
import type { Id } from "../design/id";
import { policiesOn, readPolicy } from "../design/policy";
import { quoteName, quoteQualified } from "../sql/quote";
import { compilation } from "./compile";
import type { Table } from "./schema";
import { isForSupabase } from "./who-can";

export type PolicyPreset = "ownRows" | "tenant" | "blank";

const PRESETS = {
  ownRows: { name: "own_rows", setting: "app.user_id", stems: ["user", "owner", "author", "creator", "profile"] },
  tenant: {
    name: "tenant_isolation",
    setting: "app.tenant_id",
    stems: ["tenant", "organization", "organisation", "org", "account", "workspace", "team", "company"],
  },
};

/**
 * Switches row security on and adds the policy. It goes by the column that the table has for the purpose, or adds one.
 * `ids` are for the policy and that column.
 */
export function addPolicy(design: Design, modelId: Id, preset: PolicyPreset, ids: { policy: Id; field: Id }): Design {
  const { schema, tableOf } = compilation(design);
  const table = tableOf(modelId);
  if (!table) return design;
  const secured = table.external ? design : setRowSecurity(design, modelId, true);
  if (preset === "blank") return withPolicy(secured, table, ids.policy, "new_policy", "FOR SELECT\n  USING (false)");

  const { name, setting, stems } = PRESETS[preset];
  const isHosted = isForSupabase(schema);
  const found =
    (preset === "ownRows" && userColumn(table)) ||
    stems.map((stem) => `${stem}_id`).find((one) => hasColumn(table, one));
  const column = found ?? `${stems[0]}_id`;
  const type = table.columns.find((one) => one.name === column)?.type ?? (isHosted ? "uuid" : "bigint");
  const hosted = preset === "ownRows" ? "auth.uid()" : "(auth.jwt() -> 'app_metadata' ->> 'tenant_id')";
  // In a subquery it is worked out once, and not for each row.
  const value = isHosted ? hosted : `nullif(current_setting('${setting}', true), '')`;
  const current = `(SELECT ${value}${value === "auth.uid()" && type === "uuid" ? "" : `::${type}`})`;
  const withColumn = found
    ? secured
    : addField(secured, modelId, {
        id: ids.field,
        name: column,
        type: { kind: "sql", name: type },
        required: true,
        indexed: true,
      });
  // Policies add up, so the tenant's has to narrow any other, or that one would reach across tenants.
  const others = policiesOn(design.definitions, table).filter((policy) => !readPolicy(policy).isRestrictive);
  const how = preset === "tenant" && others.length > 0 ? "AS RESTRICTIVE\n  " : "";
  const who = isHosted ? "TO authenticated\n  " : "";
  const added = withPolicy(
    withColumn,
    table,
    ids.policy,
    name,
    `${how}${who}USING (${quoteName(column)} = ${current})`,
  );
  // Elsewhere an app often connects as the owner, whom policies spare unless they are forced.
  return isHosted
    ? added
    : reviseModel(added, modelId, (model) => Object.assign(model.options ?? {}, { forceRowSecurity: true }));
}

function userColumn({ constraints }: Table): string | undefined {
  const keys = constraints.filter((rule) => rule.kind === "foreignKey");
  return keys.find(({ target, columns }) => target.name === "users" && columns.length === 1)?.columns[0];
}

function hasColumn({ columns }: Table, name: string): boolean {
  return columns.some((column) => column.name === name);
}

function withPolicy(design: Design, table: Table, id: Id, wanted: string, clauses: string): Design {
  const name = unusedName(
    wanted,
    policiesOn(design.definitions, table).map((policy) => policy.name),
  );
  const policy: Definition = {
    id,
    kind: "policy",
    ...(table.schema !== "public" && { schema: table.schema }),
    name,
    on: table.name,
    sql: `CREATE POLICY ${name} ON ${quoteQualified(table)}\n  ${clauses}`,
  };
  return revise(design, (draft) => {
    const tenant = policiesOn(draft.definitions, table).find((other) => other.name === PRESETS.tenant.name);
    if (tenant && !readPolicy(tenant).isRestrictive)
      tenant.sql = tenant.sql.replace(/\s+(AS\s+PERMISSIVE\s+)?(?=(FOR|TO|USING)\b)/i, "\n  AS RESTRICTIVE\n  ");
    draft.definitions.push(policy);
    removeWhere(draft.removedDefinitions, (other) => definitionKey(other) === definitionKey(policy));
  });
}
