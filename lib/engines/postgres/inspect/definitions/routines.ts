import { type Catalog, FIRST_USER_OID, nameSql } from "../catalog";
import type { Found } from "../found";
import { functionOption, newNameSql, optionsSql, readPrinted, schemaPrefixSql, standsAlone } from "./printed";

export function readFunctions(catalog: Catalog): Promise<Found[]> {
  return readPrinted(
    catalog,
    "pg_proc",
    `SELECT oid, CASE prokind WHEN 'p' THEN 'procedure' ELSE 'function' END AS kind, pronamespace AS schema,
       proname AS name, oidvectortypes(proargtypes) AS arguments, pg_get_functiondef(oid) AS sql
     FROM pg_proc WHERE oid >= ${FIRST_USER_OID} AND ${catalog.inSchemas("pronamespace")} AND prokind <> 'a'
       AND ${standsAlone("pg_proc")}`,
  );
}

export function readAggregates(catalog: Catalog): Promise<Found[]> {
  // The moving variant has the same options, each with an M before it.
  const stateOptions = (m: "" | "M"): string[] => [
    functionOption(`${m}SFUNC`, `agg${m}transfn`),
    `'${m}STYPE = ' || format_type(nullif(agg${m}transtype, 0), NULL)`,
    `'${m}SSPACE = ' || nullif(agg${m}transspace, 0)::text`,
    functionOption(`${m}FINALFUNC`, `agg${m}finalfn`),
    `CASE WHEN agg${m}finalextra THEN '${m}FINALFUNC_EXTRA' END`,
    `'${m}FINALFUNC_MODIFY = ' || CASE nullif(agg${m}finalmodify::text, CASE aggkind WHEN 'n' THEN 'r' ELSE 'w' END)
       WHEN 'r' THEN 'READ_ONLY' WHEN 's' THEN 'SHAREABLE' WHEN 'w' THEN 'READ_WRITE' END`,
    `'${m}INITCOND = ' || quote_literal(agg${m}initval)`,
  ];
  const options = optionsSql(
    ...stateOptions(""),
    functionOption("COMBINEFUNC", "aggcombinefn"),
    functionOption("SERIALFUNC", "aggserialfn"),
    functionOption("DESERIALFUNC", "aggdeserialfn"),
    ...stateOptions("M"),
    functionOption("MINVFUNC", "aggminvtransfn"),
    operatorOption("SORTOP", "aggsortop"),
    "CASE proparallel WHEN 's' THEN 'PARALLEL = SAFE' WHEN 'r' THEN 'PARALLEL = RESTRICTED' END",
    "CASE aggkind WHEN 'h' THEN 'HYPOTHETICAL' END",
  );
  return readPrinted(
    catalog,
    "pg_proc",
    `SELECT oid, 'aggregate' AS kind, pronamespace AS schema, proname AS name,
       coalesce(nullif(oidvectortypes(proargtypes), ''), '*') AS arguments,
       'CREATE AGGREGATE ' || ${newNameSql("pro")} || '(' || coalesce(nullif(pg_get_function_arguments(oid), ''), '*') || ')'
         || ${options} AS sql
     FROM pg_aggregate JOIN pg_proc ON oid = aggfnoid::oid
     WHERE aggfnoid::oid >= ${FIRST_USER_OID} AND ${catalog.inSchemas("pronamespace")}`,
  );
}

export function readOperators(catalog: Catalog): Promise<Found[]> {
  const options = optionsSql(
    functionOption("FUNCTION", "oprcode"),
    "'LEFTARG = ' || format_type(nullif(oprleft, 0), NULL)",
    "'RIGHTARG = ' || format_type(oprright, NULL)",
    operatorOption("COMMUTATOR", "pg_operator.oprcom"),
    operatorOption("NEGATOR", "pg_operator.oprnegate"),
    functionOption("RESTRICT", "oprrest"),
    functionOption("JOIN", "oprjoin"),
    "CASE WHEN oprcanhash THEN 'HASHES' END",
    "CASE WHEN oprcanmerge THEN 'MERGES' END",
  );
  // One without a function is a placeholder, made by naming it as another's commutator or negator.
  return readPrinted(
    catalog,
    "pg_operator",
    `SELECT oid, 'operator' AS kind, oprnamespace AS schema, oprname AS name,
       coalesce(format_type(nullif(oprleft, 0), NULL), 'NONE') || ', ' || format_type(oprright, NULL) AS arguments,
       'CREATE OPERATOR ' || ${schemaPrefixSql("opr")} || oprname::text || ${options} AS sql
     FROM pg_operator WHERE ${catalog.inSchemas("oprnamespace")} AND oprcode::oid <> 0 AND ${standsAlone("pg_operator")}`,
  );
}

export function readOperatorClasses(catalog: Catalog): Promise<Found[]> {
  const operators = "pg_amop WHERE amopfamily = opcfamily AND amoplefttype = opcintype";
  const functions = "pg_amproc WHERE amprocfamily = opcfamily AND amproclefttype = opcintype";
  return readPrinted(
    catalog,
    "pg_opclass",
    `SELECT oid, 'operatorClass' AS kind, opcnamespace AS schema, opcname AS name, method AS arguments,
       'CREATE OPERATOR CLASS ' || ${newNameSql("opc")} || CASE WHEN opcdefault THEN ' DEFAULT' ELSE '' END
         || ' FOR TYPE ' || format_type(opcintype, NULL) || ' USING ' || method || ' AS ' || pg_catalog.concat_ws(', ',
         (SELECT string_agg('OPERATOR ' || amopstrategy::text || ' ' || amopopr::regoperator::text
            || coalesce(' FOR ORDER BY ' || ${nameSql("pg_opfamily", "opf", "amopsortfamily")}, ''), ', '
            ORDER BY amopstrategy, amoprighttype::regtype::text) FROM ${operators}),
         (SELECT string_agg('FUNCTION ' || amprocnum::text || ' (' || format_type(amproclefttype, NULL) || ', '
            || format_type(amprocrighttype, NULL) || ') ' || amproc::regprocedure::text, ', '
            ORDER BY amprocnum, amprocrighttype::regtype::text) FROM ${functions}),
         'STORAGE ' || format_type(nullif(opckeytype, 0), NULL)) AS sql,
       ARRAY(SELECT 'pg_amop:' || oid::text FROM ${operators} UNION ALL SELECT 'pg_amproc:' || oid::text FROM ${functions}) AS parts
     FROM pg_opclass, LATERAL (SELECT quote_ident(amname::text) AS method FROM pg_am WHERE pg_am.oid = opcmethod) am
     WHERE ${catalog.inSchemas("opcnamespace")} AND ${standsAlone("pg_opclass")}`,
  );
}

export function readCasts(catalog: Catalog): Promise<Found[]> {
  return readPrinted(
    catalog,
    "pg_cast",
    `SELECT oid, 'cast' AS kind, name, 'CREATE CAST (' || name || ') '
       || CASE castmethod WHEN 'f' THEN 'WITH FUNCTION ' || castfunc::regprocedure::text
            WHEN 'i' THEN 'WITH INOUT' ELSE 'WITHOUT FUNCTION' END
       || CASE castcontext WHEN 'a' THEN ' AS ASSIGNMENT' WHEN 'i' THEN ' AS IMPLICIT' ELSE '' END AS sql
     FROM pg_cast, LATERAL (SELECT format_type(castsource, NULL) || ' AS ' || format_type(casttarget, NULL) AS name) types
     WHERE oid >= ${FIRST_USER_OID} AND ${standsAlone("pg_cast")}`,
  );
}

function operatorOption(option: string, column: string): string {
  return `(SELECT '${option} = OPERATOR(' || named.oprnamespace::regnamespace::text || '.' || named.oprname::text || ')'
    FROM pg_operator named WHERE named.oid = ${column})`;
}
