import { quoteText } from "../../../sql/quote";
import { dollarQuoted } from "../plan/statements/dollar-quoted";

const IS_ALL_PUBLISHED = "EXISTS (SELECT FROM pg_catalog.pg_publication WHERE puballtables)";

/** Takes back what default privileges have just given to other roles. `name` is SQL. */
function closing(kind: "SCHEMA" | "TABLE", name: string): string {
  const [catalog, prefix, type] =
    kind === "TABLE" ? ["pg_class", "rel", "regclass"] : ["pg_namespace", "nsp", "regnamespace"];
  return `FOR who IN SELECT DISTINCT CASE grantee WHEN 0 THEN 'PUBLIC' ELSE grantee::regrole::text END
    FROM pg_catalog.${catalog}, pg_catalog.aclexplode(${prefix}acl) WHERE oid = ${quoteText(name)}::${type} AND grantee <> ${prefix}owner
  LOOP EXECUTE ${quoteText(`REVOKE ALL ON ${kind} ${name} FROM `)} || who; END LOOP;`;
}

export function closeSchema(name: string): string {
  return `DO ${dollarQuoted(`DECLARE who text; BEGIN ${closing("SCHEMA", name)} END`)}`;
}

/** For a new table of ours. A publication of all tables would send it to subscribers, which lack it and halt, unless it is unlogged. */
export function closeTable(name: string): string {
  const hiding = `IF ${IS_ALL_PUBLISHED} THEN ALTER TABLE ${name} SET UNLOGGED; END IF;`;
  return `DO ${dollarQuoted(`DECLARE who text; BEGIN ${closing("TABLE", name)}\n  ${hiding} END`)}`;
}

/** Such a publication may have come or gone since the journal was made, even in this upgrade. */
export const FIT_JOURNAL_TO_PUBLICATIONS = `DO ${dollarQuoted(`BEGIN
  IF (SELECT (relpersistence = 'u') <> ${IS_ALL_PUBLISHED} AND pg_catalog.pg_has_role(relowner, 'USAGE')
    FROM pg_catalog.pg_class WHERE oid = 'modelwright.journal'::regclass)
  THEN EXECUTE 'ALTER TABLE modelwright.journal SET ' || CASE WHEN ${IS_ALL_PUBLISHED} THEN 'UNLOGGED' ELSE 'LOGGED' END; END IF; END`)}`;
