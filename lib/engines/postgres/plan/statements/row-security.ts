import { quoteQualified, quoteText } from "../../../../sql/quote";
import type { Planned } from "..";
import { hiddenFrom } from "../locks/hidden";
import type { Step } from "../steps/step";
import { dollarQuoted } from "./dollar-quoted";

const FORCE_AGAIN = `DO ${dollarQuoted(`
DECLARE lifted regclass;
BEGIN
  FOR lifted IN SELECT oid FROM pg_class WHERE oid = ANY (current_setting('modelwright.unforced')::oid[]) LOOP
    EXECUTE format('ALTER TABLE %s FORCE ROW LEVEL SECURITY', lifted);
  END LOOP;
END
`)}`;

/**
 * Lets a step's statements see every row, as a table's owner may: FORCE is lifted before them and put back after, in
 * their transaction, so no other session ever finds it lifted. Which tables have it by then shows only when they run.
 */
export function seeingEveryRow(planned: Planned, step: Step, statements: string[]): string[] {
  const { change } = step;
  const isFilled = change.kind === "createDefinition" && change.definition.kind === "materializedView";
  // A materialized view holds what its owner's policies show, now as at every later refresh.
  if (isFilled && planned.original.server?.obeysRowSecurity)
    return ["SET LOCAL row_security = on", ...statements, "SET LOCAL row_security = off"];
  const tables = hiddenFrom(planned, step).map((table) => `to_regclass(${quoteText(quoteQualified(table))})`);
  if (tables.length === 0) return statements;
  const lift = `
DECLARE lifted oid[] := ARRAY(SELECT oid FROM pg_class
  WHERE oid IN (${tables.join(", ")}) AND row_security_active(oid) AND pg_has_role(relowner, 'USAGE'));
BEGIN
  PERFORM set_config('modelwright.unforced', lifted::text, true);
  FOR place IN 1..cardinality(lifted) LOOP
    EXECUTE format('ALTER TABLE %s NO FORCE ROW LEVEL SECURITY', lifted[place]::regclass);
  END LOOP;
END
`;
  return [`DO ${dollarQuoted(lift)}`, ...statements, FORCE_AGAIN];
}
