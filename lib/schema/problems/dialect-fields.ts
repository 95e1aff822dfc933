import { updateField } from "../../design/edit/fields";
import type { Field } from "../../design/field";
import { commonType, parseType, type SqlFieldType, typeLabel } from "../../design/field-type";
import type { Place } from "../../design/place";
import { typeFault } from "../../sql/shapes";
import type { Fix, Report } from "./report";

/** The greatest limit or precision that MySQL takes. */
const MYSQL_SIZES = new Map(
  Object.entries({ char: 255, binary: 255, varchar: 65_535, varbinary: 65_535, bit: 64, decimal: 65 }),
);
const OTHER_MYSQL_TYPES =
  /^(enum|set|n(ational|(var)?char)|dec|fixed|long|int[1-8]|float[48]|middleint|vector|uuid|inet[46]|(multi)?(point|linestring|polygon)|geom(etry)?collection)$/;

/** The type and the options of a field on SQLite or MySQL. `label` is "Pet.name". */
export function checkDialectField(
  report: Report,
  field: Field,
  place: Required<Pick<Place, "modelId" | "memberId">>,
  label: string,
): void {
  const { type } = field;
  const { dialect } = report.design;
  report.checkSql(place, `The character set of ${label}`, field.charset, "name");
  report.checkSql(place, `The ON UPDATE value of ${label}`, field.onUpdate);
  if (type.kind !== "sql" || (dialect === "sqlite" && type.name === "")) return;
  const use = (meant: SqlFieldType): Fix => ({
    label: `Use ${typeLabel(meant, [], dialect)}`,
    edit: (design) => updateField(design, place.modelId, place.memberId, { type: meant }),
  });
  const common = commonType(type.name, dialect);
  if (!common) report.checkSql(place, `The type of ${label}`, type.name, "type", typeFault);
  if (dialect === "sqlite") {
    // SQLite knows a type only by some letters of its name, and takes any other for a number.
    if (/^(string|uuid)$/i.test(type.name))
      report.warn(
        place,
        `${label}: SQLite takes ${type.name} for a number, and would store '007' as 7.`,
        use(parseType(type.name, dialect)),
      );
    return;
  }
  const word = /^\w*/.exec(type.name.toLowerCase())?.[0] ?? "";
  if (!common && !commonType(word, dialect) && !OTHER_MYSQL_TYPES.test(word))
    report.warn(place, `${label}: ${type.name} is no type of MySQL.`, use({ kind: "sql", name: "text" }));
  if (!common?.modifiers) return;
  const [what, size] = common.modifiers === "limit" ? ["limit", type.limit] : ["precision", type.precision];
  const most = MYSQL_SIZES.get(common.name) ?? 6;
  if (size !== undefined && (size < 0 || size > most))
    report.error(place, `The ${what} of ${label} must be between 0 and ${most.toLocaleString("en-US")}.`);
  if (common.name === "decimal" && (type.scale ?? 0) > (size ?? 10))
    report.error(place, `The scale of ${label} cannot be above its precision.`);
}
