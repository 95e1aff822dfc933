export { afterCommit, database, transaction, useDatabase, withDatabase } from "./connection";
export { customize } from "./customizing";
export type { ModelDefinition } from "./definition";
export {
  DuplicateRecordError,
  MalformedKeyError,
  MissingParentError,
  RecordError,
  RecordInUseError,
  RecordNotFound,
  ValidationError,
} from "./errors";
export { BaseRecord } from "./record";
export { registerModels } from "./registering";
export type { JsonOptions, NestedRecord, ReadMany, ReadOne, RecordJson, RecordTypes, ToMany, ToOne } from "./types";
