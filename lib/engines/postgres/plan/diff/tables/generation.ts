import { definitionKey } from "../../../../../design/definition";
import { defaultObjectName } from "../../../../../design/naming";
import {
  type Column,
  findByName,
  type Generation,
  qualifiedName,
  type SchemaDefinition,
  type Sequence,
  type Table,
} from "../../../../../schema/schema";
import { isSequenceType } from "../../../../../schema/sequence";
import { readName } from "../../../../../sql/mentions";
import { codeTokens, isWord } from "../../../../../sql/tokens";
import { readSequence, retyped, sequenceChanges, sequenceOf } from "../../parts/sequence";
import { keyOf } from "../../steps/keys";
import type { Comparison } from "../comparison";
import type { Draft } from "../draft";
import { addStep } from "../draft";

/** Takes a generation off a column that is to have none of that sort. It comes before any other change to the column. */
export function dropGeneration(comparison: Comparison, table: Table, from: Column, column: Column): Draft | undefined {
  const sequence = sequenceOf(from);
  const stays = sequence ? sequenceOf(column) !== undefined : column.generation?.kind === "expression";
  if (!from.generation || stays) return undefined;
  const released = sequence && comparison.released.get(sequenceKey(table, sequence));
  if (released) return released.step;
  const standalone = from.generation.kind === "serial" && findSequence(comparison.wanted.definitions, table, sequence);
  if (standalone) comparison.handedOver.set(definitionKey(standalone), sequence);
  return addStep(
    comparison,
    {
      kind: "setGeneration",
      table,
      column: { ...column, generation: undefined },
      from: from.generation,
      ...(standalone && { standalone: true }),
    },
    // The sequence holds the next value.
    { origin: column.origin, destructive: sequence !== undefined && !standalone },
  );
}

/** Makes a column serial or an identity, or brings its sequence in step. `from` is the column after its other changes. */
export function setSequence(
  comparison: Comparison,
  table: Table,
  from: Column,
  column: Column,
  needs: (Draft | undefined)[],
): Draft | undefined {
  const { generation, origin } = column;
  if (!generation || generation.kind === "expression") return undefined;
  const had = from.generation?.kind === "expression" ? undefined : from.generation;
  const add = (before: Generation | undefined, extra: { standalone?: true } = {}, rename?: Draft): Draft =>
    addStep(
      comparison,
      { kind: "setGeneration", table, column, from: before, ...extra },
      { origin, needs: [...needs, rename] },
    );
  if (!had) {
    const standalone = standaloneFor(comparison, table, column);
    if (!standalone) return add(undefined);
    comparison.handedOver.set(sequenceKey(table, standalone.sequence), undefined);
    return add({ kind: "serial", sequence: standalone.sequence }, { standalone: true }, standalone.step);
  }
  if (had.kind !== generation.kind) return add(had);

  const named = ({ name }: Sequence): { schema: string; name: string } => ({ schema: table.schema, name });
  const rename =
    had.sequence.name === generation.sequence.name
      ? undefined
      : addStep(
          comparison,
          {
            kind: "rename",
            object: "sequence",
            owner: table,
            from: named(had.sequence),
            to: named(generation.sequence),
          },
          { origin },
        );
  // An identity's sequence follows the type of its column.
  const sequence =
    had.kind === "identity" && isSequenceType(column.type) ? retyped(had.sequence, column.type) : had.sequence;
  const isAlways = (given: Generation): boolean => given.kind === "identity" && given.always === true;
  const differs = sequenceChanges(sequence, generation.sequence) || isAlways(had) !== isAlways(generation);
  return differs ? add({ ...had, sequence }, {}, rename) : rename;
}

/** A sequence that no column owns yet, and that this serial column is to own. */
export function standaloneFor(
  { live, released }: Comparison,
  table: Table,
  { generation }: Column,
): { sequence: Sequence; step?: Draft } | undefined {
  if (generation?.kind !== "serial") return undefined;
  const found = findSequence(live.definitions, table, generation.sequence);
  return found ? { sequence: readSequence(found) } : released.get(sequenceKey(table, generation.sequence));
}

function sequenceKey({ schema }: Table, { name }: Sequence): string {
  return definitionKey({ kind: "sequence", schema, name });
}

/**
 * A sequence that passes to another column keeps its position. One that is named after its new column is a new one.
 * Call what this gives when the drops of tables and columns are drafted, which then wait for the release.
 */
export function releaseSequences(comparison: Comparison): () => void {
  const { live, wanted, released, removals } = comparison;
  const serials = (tables: Table[]): { table: Table; column: Column; sequence: Sequence }[] =>
    tables.flatMap((table) =>
      table.columns.flatMap((column) =>
        column.generation?.kind === "serial" ? { table, column, sequence: column.generation.sequence } : [],
      ),
    );
  const counts = (tables: Table[], table: Table, { name }: Column): boolean =>
    findByName(tables, table)?.columns.some((one) => one.name === name && sequenceOf(one)) === true;
  const taken = new Set(
    serials(wanted.tables)
      .filter(({ table, column, sequence }) => sequence.name !== defaultObjectName(table.name, [column.name], "seq"))
      .filter(({ table, column }) => !counts(live.tables, table, column))
      .map(({ table, sequence }) => sequenceKey(table, sequence)),
  );
  const owners = (taken.size === 0 ? [] : serials(live.tables)).flatMap(({ table, column, sequence }) => {
    if (!taken.has(sequenceKey(table, sequence)) || counts(wanted.tables, table, column)) return [];
    const bare = { ...column, generation: undefined };
    const step = addStep(comparison, {
      kind: "setGeneration",
      table,
      column: bare,
      from: column.generation,
      standalone: true,
    });
    released.set(sequenceKey(table, sequence), { sequence, step });
    return { step, keys: [keyOf.table(table), keyOf.column(table, column.name)] };
  });
  return () => {
    for (const { step, keys } of owners) for (const key of keys) removals.get(key)?.step.needs.add(step);
  };
}

function findSequence(
  definitions: SchemaDefinition[],
  table: Pick<Table, "schema">,
  sequence: Pick<Sequence, "name"> | undefined,
): SchemaDefinition | undefined {
  return definitions.find(
    ({ kind, schema = "public", name }) => kind === "sequence" && name === sequence?.name && schema === table.schema,
  );
}

/** The sequence that this default is the next value of, if the upgrade creates it. */
export function newSequenceIn(
  { wanted, live }: Comparison,
  given = "",
): { schema: string; sequence: Sequence } | undefined {
  const [call, , argument, ...rest] = codeTokens(given);
  const isPlain = isWord(call, "nextval") && rest.every(({ value }) => ["::", "regclass", ")"].includes(value));
  const read = isPlain ? readName(codeTokens(argument?.value ?? ""), 0) : undefined;
  if (!read) return undefined;
  const name = qualifiedName(read);
  const found = findSequence(wanted.definitions, name, name);
  if (!found || findSequence(live.definitions, name, name)) return undefined;
  return { schema: name.schema, sequence: readSequence(found) };
}
