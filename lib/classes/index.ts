// What `import … from "modelwright/model"` gives. It loads no driver, parser or web server.
export {
  afterCommit,
  DuplicateRecordError,
  database,
  type JsonOptions,
  MalformedKeyError,
  MissingParentError,
  RecordError,
  RecordInUseError,
  type RecordJson,
  RecordNotFound,
  type ToMany,
  type ToOne,
  transaction,
  ValidationError,
} from "../model";
export type { Input as RecordInput, Loaded } from "../model/types";
export { zodSchemaOf } from "../model/zod";
export type { Enumeration } from "./builders";
export { belongsTo, enumeration, field, hasMany, hasOne, manyToMany, polymorphic } from "./builders";
export { useDatabase, withDatabase } from "./connecting";
export { Model, type ModelRecord, type WithOptions } from "./model";
export { register } from "./model-sets";
export type { Added, Defaulted, Hidden } from "./types";
