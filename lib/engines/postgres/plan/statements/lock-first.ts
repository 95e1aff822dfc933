import type { QualifiedName } from "../../../../schema/schema";
import { quoteQualified, quoteText } from "../../../../sql/quote";
import type { LockMode } from "../../../../upgrade/plan";
import { dollarQuoted } from "./dollar-quoted";

/** How long to wait for a second lock, while the app waits behind the first. */
const BRIEF_MS = 100;

/**
 * Takes all the locks of a transaction before its first step, each in its strongest mode, or fails with 55P03 and the
 * name of the table once `lock_timeout` has passed.
 *
 * PostgreSQL looks for a deadlock when a session has waited `deadlock_timeout`, and ends the one that looks. So we
 * wait for a further lock only while nobody can have been waiting behind us for that long. Where one cannot be had in
 * that time we let go of all, and start again with that one.
 *
 * LOCK would take a view's tables too, and refuses a materialized view. Giving either its own owner locks it alone.
 * A table that this role may only refer to is left to its step.
 */
export function lockFirst(locks: { relation: QualifiedName; mode: LockMode }[], isOnline = false): string[] {
  if (locks.length === 0) return [];
  // An autovacuum gives way only after `deadlock_timeout`. Behind this weaker lock, no writer has to wait that long too.
  if (isOnline)
    return [...lockFirst(locks.map((one) => ({ ...one, mode: "SHARE UPDATE EXCLUSIVE" }))), ...lockFirst(locks)];
  const rows = locks.map(({ relation, mode }) => `(${quoteText(quoteQualified(relation))}, '${mode}')`);
  return [
    `DO ${dollarQuoted(`
DECLARE
  patience text := current_setting('lock_timeout');
  deadline timestamptz := clock_timestamp() + patience::interval;
  safe interval := current_setting('deadlock_timeout')::interval / 2;
  locks text[]; relations regclass[]; began timestamptz; place int; wait interval;
BEGIN
  SELECT array_agg(CASE WHEN relkind IN ('r', 'p') THEN format('LOCK TABLE ONLY %s IN %s MODE', oid::regclass, mode)
      ELSE format('ALTER TABLE %s OWNER TO %s', oid::regclass, relowner::regrole) END ORDER BY relkind IN ('r', 'p'), oid),
    array_agg(oid::regclass ORDER BY relkind IN ('r', 'p'), oid)
  INTO locks, relations
  FROM (VALUES ${rows.join(", ")}) wanted (name, mode) JOIN pg_class ON oid = to_regclass(name)
  WHERE CASE WHEN relkind IN ('r', 'p') THEN has_table_privilege(oid, 'UPDATE, DELETE, TRUNCATE')
    ELSE relkind IN ('v', 'm') AND mode = 'ACCESS EXCLUSIVE' AND pg_has_role(relowner, 'USAGE') END;
  LOOP
    BEGIN
      began := clock_timestamp();
      place := 1;
      WHILE place <= cardinality(locks) LOOP
        wait := CASE WHEN place = 1 THEN deadline - clock_timestamp()
          ELSE least(began + safe - clock_timestamp(), '${BRIEF_MS} ms') END;
        PERFORM set_config('lock_timeout', greatest(1, extract(epoch FROM wait) * 1000)::int::text, true);
        EXECUTE locks[place] || CASE WHEN place > 1 AND wait <= '0' AND locks[place] LIKE 'LOCK%' THEN ' NOWAIT' ELSE '' END;
        place := place + 1;
      END LOOP;
      EXIT;
    EXCEPTION WHEN lock_not_available OR deadlock_detected THEN
      IF clock_timestamp() >= deadline THEN
        RAISE lock_not_available USING MESSAGE = format('%s stayed in use', relations[place]), TABLE = relations[place]::text;
      END IF;
      locks := locks[place:place] || locks[:place - 1] || locks[place + 1:];
      relations := relations[place:place] || relations[:place - 1] || relations[place + 1:];
      PERFORM pg_sleep(random() / 50);
    END;
  END LOOP;
  PERFORM set_config('lock_timeout', patience, true);
END
`)}`,
  ];
}
