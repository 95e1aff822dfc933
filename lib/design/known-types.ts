import { readName } from "../sql/mentions";
import { codeTokens } from "../sql/tokens";
import type { Design } from "./design";
import { COMMON_TYPES } from "./dialect-types";
import { commonType } from "./field-type";

const words = (text: string): string[] => text.trim().split(/\s+/);

/** The other types of pg_catalog, and the words with which the SQL standard's spellings start. */
const BUILT_IN = words(`bit varbit box bpchar cidr circle line lseg macaddr macaddr8 money name oid path point polygon
  tsquery xml jsonpath int4range int8range numrange tsrange tstzrange daterange int4multirange int8multirange nummultirange
  tsmultirange tstzmultirange datemultirange xid xid8 cid tid txid_snapshot aclitem int2vector oidvector refcursor gtsvector
  character national nchar dec serial smallserial bigserial serial2 serial4 serial8`);

/** Well-known extensions that bring no table, with the types that they bring. */
const EXTENSIONS = new Map(
  Object.entries({
    citext: "citext",
    cube: "cube",
    earthdistance: "earth",
    hstore: "hstore",
    isn: "ean13 isbn isbn13 ismn ismn13 issn issn13 upc",
    ltree: "ltree lquery ltxtquery",
    vector: "vector halfvec sparsevec",
  }).map(([extension, types]) => [extension, words(types)]),
);
const WITHOUT_TYPES = words(
  "btree_gin btree_gist fuzzystrmatch moddatetime pg_trgm pgcrypto plpgsql unaccent uuid-ossp",
);
const POSTGIS_TYPES = words("geometry geography box2d box3d");

type Scope = Pick<Design, "enums" | "definitions">;

/** Whether the design has an extension that may bring any table or type. */
export function hasUnknownExtension({ definitions }: Scope): boolean {
  return definitions.some(
    ({ kind, name }) => kind === "extension" && !EXTENSIONS.has(name) && !WITHOUT_TYPES.includes(name),
  );
}

/** The name of a type given as SQL, unless PostgreSQL or the design has it. One with a schema may be anyone's, and passes. */
export function unknownTypeName(sql: string, { enums, definitions }: Scope): string | undefined {
  const written = readName(codeTokens(sql), 0);
  if (!written || written.schema !== undefined) return undefined;
  const { name } = written;
  if (commonType(name) || BUILT_IN.includes(name) || /^(reg|pg_|_)/.test(name)) return undefined;
  const extension = extensionOf(name);
  const isDefined = [...enums, ...definitions].some((other) => other.name === name || other.name === extension);
  return isDefined ? undefined : name;
}

/** The well-known extension that brings this type. */
export function extensionOf(type: string): string | undefined {
  return POSTGIS_TYPES.includes(type) ? "postgis" : [...EXTENSIONS].find(([, types]) => types.includes(type))?.[0];
}

/** The type or enum that this name is a slip of the fingers for: one letter is added, missing, wrong or swapped. */
export function likelyMeantType(name: string, enums: Scope["enums"]): string | undefined {
  if (name.length < 3 || extensionOf(name)) return undefined;
  const names = [
    ...COMMON_TYPES.flatMap((type) => [type.name, ...(type.aliases ?? [])]),
    ...enums.map((item) => item.name),
  ];
  return names.find((other) => {
    let start = 0;
    while (start < name.length && name[start] === other[start]) start += 1;
    const [one, two] = [name.slice(start), other.slice(start)];
    const isSwap = one[0] === two[1] && one[1] === two[0] && one.slice(2) === two.slice(2);
    return (
      other.length > 3 && (isSwap || one.slice(1) === two || one === two.slice(1) || one.slice(1) === two.slice(1))
    );
  });
}
