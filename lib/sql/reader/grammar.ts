/**
 * PostgreSQL's grammar in the notation of `notation.ts`, as far as it decides what a name refers to.
 * It accepts a little more than the server does, and keeps only those levels of precedence that show what is compared.
 */

const EXPRESSIONS = `
Expr = Test {(and | or) Test}
Test := {not} Value {Equality | Predicate Operations}
Equality := EqualitySign Value | [not] in Group Operations
EqualitySign = '=' | '<>' | '!=' | is [not] distinct from
Predicate = isnull | notnull
  | is [not] (null | true | false | unknown | document | [NormalForm] normalized
    | json [value | array | object | scalar] [UniqueKeys])
  | [not] between [symmetric | asymmetric] Restricted and Value
  | [not] (like | ilike | similar to) Value [escape Value]
# What stands before the AND of BETWEEN, or the IN of POSITION.
Restricted = Value {EqualitySign Value | is [not] document}
NormalForm = nfc | nfd | nfkc | nfkd

Value := Term Operations
Operations = {(Operator | overlaps | at time zone) Term | Suffix}
Operator = !EqualitySign AnyOperator
AnyOperator = OPERATOR | operator '(' {NAME '.'} OPERATOR ')'
Term := {not | Operator} Primary {Suffix}
Suffix = '::' Type | collate Path | at local
Path = NAME {'.' LABEL}
# What is picked out of a text that no rule matches as a whole.
Piece = Change | Perform | Relation '%' rowtype | Expr | Query | Suffix

Primary = NUMBER | Text | '$' NUMBER {Selector} | Group {Selector} | TypedText | Cast | Case | Special | Call
  | Column {Selector} | array (Elements | '(' Query ')') | (any | some | all) Group
  | true | false | null | default | user | current_user | session_user | system_user | current_role | current_catalog
  | current_schema | current_date | (current_time | current_timestamp | localtime | localtimestamp) [BRACKETS]
Text := STRING {STRING}
Column := Path ['.' '*']
Group := '(' Query ')' | '(' Expr... ')'
Selector = Attribute | '[' [Expr] [':' [Expr]] ']'
Attribute := '.' (LABEL | '*')
Elements = '[' [Elements... | Expr...] ']'
TypedText := &(interval STRING) Type Text [IntervalFields] | &(Type STRING) Type Text
Cast := (cast | treat) '(' Expr as Type ')'
Case := case [Expr] When {When} [else Expr] end
When := when Expr then Expr

Type := [setof] (!(LABEL '.') KeywordType | TypeName [BRACKETS]) {'[' [NUMBER] ']' | array}
KeywordType = double precision | [national] (character | char | nchar | bit) [varying] [BRACKETS]
  | (timestamp | time) [BRACKETS] [(with | without) time zone] | interval [BRACKETS | IntervalFields]
TypeName := ROUTINE {'.' LABEL}
IntervalFields = year [to month] | month | (day | hour | minute) [to (hour | minute | Seconds)] | Seconds
Seconds = second [BRACKETS]

Call := FunctionName '(' ['*' | [all | distinct] Argument... [Order]] ')' CallClauses
FunctionName := ROUTINE {'.' LABEL}
Argument = [variadic] [ROUTINE ('=>' | ':=')] Expr
CallClauses = [within group '(' Order ')'] [filter '(' where Expr ')'] [(ignore | respect) nulls] [over (Window | NAME)]
Order = order by (Expr Direction)...
Direction = [asc | desc | using AnyOperator] [nulls (first | last)]
Window = '(' [!(partition | range | rows | groups) NAME] [partition by Expr...] [Order] [Frame] ')'
Frame = (range | rows | groups) (between Bound and Bound | Bound) [exclude (current row | group | ties | no others)]
Bound = current row | unbounded (preceding | following) | Expr (preceding | following)
`;

const SPECIAL_FORMS = `
Special = &(LABEL '(') (StandardForm | XmlForm | JsonForm) | collation for '(' Expr ')'
StandardForm = exists '(' Query ')'
  | extract '(' (LABEL | STRING) from Expr ')'
  | normalize '(' Expr ',' NormalForm ')'
  | overlay '(' Expr placing Expr from Expr [for Expr] ')'
  | position '(' Restricted in Restricted ')'
  | substring '(' Expr (from Expr [for Expr] | for Expr [from Expr] | similar Expr escape Expr) ')'
  | trim '(' [both | leading | trailing] [[Expr] from] Expr... ')'

XmlForm = xmlelement '(' name LABEL [',' xmlattributes '(' XmlItem... ')'] {',' Expr} ')'
  | xmlforest '(' XmlItem... ')'
  | xmlexists '(' Primary XmlPassing ')'
  | xmlparse '(' (document | content) Expr [(preserve | strip) whitespace] ')'
  | xmlpi '(' name LABEL [',' Expr] ')'
  | xmlroot '(' Expr ',' version (no value | Expr) [',' standalone (yes | no [value])] ')'
  | xmlserialize '(' (document | content) Expr as Type [[no] indent] ')'
XmlItem := Expr [as Label]
XmlPassing = passing [by (ref | value)] Primary [by (ref | value)]
XmlTable = xmltable '(' [xmlnamespaces '(' (default Restricted | Restricted as LABEL)... ')' ',']
  Primary XmlPassing columns (NAME (for ordinality | Type {[not] null | (default | path) Restricted}))... ')'

JsonForm = json '(' JsonValue [UniqueKeys] ')'
  | json_serialize '(' JsonValue JsonOptions ')'
  | json_object '(' [JsonPair...] JsonOptions ')'
  | json_array '(' Query [JsonFormat] JsonOptions ')'
  | json_array '(' [!JsonNulls JsonValue...] JsonOptions ')'
  | json_objectagg '(' JsonPair JsonOptions ')' CallClauses
  | json_arrayagg '(' JsonValue [Order] JsonOptions ')' CallClauses
  | (json_query | json_value | json_exists) '(' JsonValue ',' Expr [JsonPassing] JsonOptions ')'
JsonValue = Expr [JsonFormat]
JsonPair = Expr (':' | value) JsonValue
JsonFormat = format json [encoding NAME]
JsonPassing = passing (JsonValue as LABEL)...
JsonNulls = (null | absent) on null
UniqueKeys = (with | without) unique [keys]
JsonOptions = {JsonNulls | UniqueKeys | returning Type [JsonFormat] | (keep | omit) quotes [on scalar string]
  | (with [conditional | unconditional] | without) [array] wrapper
  | (error | null | true | false | unknown | empty [array | object] | default Expr) on (empty | error)}
JsonTable = json_table '(' JsonValue ',' Expr [as NAME] [JsonPassing] JsonColumns JsonOptions ')'
JsonColumns = columns '(' (nested [path] STRING [as NAME] JsonColumns
  | NAME (for ordinality | Type [exists | JsonFormat] [path STRING] JsonOptions))... ')'
`;

const QUERIES = `
Query := [With] QueryTerm {(union | intersect | except) [all | distinct] QueryTerm} [order by (SortKey Direction)...]
  {limit (all !'(' | Expr) | offset Expr [row | rows] | fetch (first | next) (Rows | Expr Rows)
    | for ([no key] update | [key] share | read only) [of SourceName...] [nowait | skip locked] | Into}
QueryTerm = Select | Values | WholeTable | '(' Query ')'
Rows = (row | rows) (only | with ties)
With = with (Recursive CommonTable... | CommonTable...)
Recursive := recursive
CommonTable := Alias as [[not] materialized] '(' (Query | Change) ')' [Search] [Cycle]
Search = search (depth | breadth) first by NAME... set Label
Cycle = cycle NAME... set Label [to Primary default Primary] using Label
Values := values ('(' Expr... ')')...
WholeTable := table TableName

Select := select Selection
Selection = [Into] [all | distinct [on '(' SortKey... ')']] [Output...] [Into] [from From...] [where Expr]
  [group by [all | distinct] Grouping...] [having Expr] [window (NAME as Window)...]
Output := '*' | Expr [as Label | !JsonFormat &BARE_LABEL Label]
Label := LABEL
SortKey := Expr
Grouping = '(' ')' | (grouping sets | rollup | cube) '(' Grouping... ')' | GroupKey
GroupKey := Expr

From := Source {cross join Source | Natural [JoinType] join Source | [JoinType] join From (on Expr | Using)}
JoinType = inner | (left | right | full) [outer]
Natural := natural
Using := using '(' Label... ')' [as Alias]
Source := [Lateral] ('(' Query ')' | '(' From ')' | TableFunction [with ordinality] | TableName)
  [as ColumnTypes | [as] Alias] [tablesample Call [repeatable Group]]
Lateral := lateral
TableFunction := XmlTable | JsonTable | rows from '(' (RowSource [as ColumnTypes])... ')' | RowSource
RowSource = Cast | Special | Call | &(user | current_user | current_schema | current_date | current_timestamp) Primary
TableName = only '(' Relation ')' | [only] Relation ['*']
Relation := Path
SourceName := Path
Alias := &NAME Label [ColumnTypes]
ColumnTypes = '(' (Label [Type [collate Path]])... ')'
`;

/** What follows EXCLUDE or PARTITION BY, or the table's name in CREATE INDEX. */
const KEYS = `
Keys = [using] [NAME] '(' (Key [with (AnyOperator | {NAME '.'} OPERATOR)])... ')' [include '(' Column... ')']
  [nulls [not] distinct] [with BRACKETS] [[using index] tablespace NAME] [where Expr] Timing
Key = (Group | Cast | Special | Call | Column) [collate Path] [!(nulls (first | last)) Path [BRACKETS]] Direction
Timing = {[not] (deferrable | enforced | valid) | initially (deferred | immediate) | no inherit}
`;

/** What the body of a rule or a function holds besides queries. */
const CHANGES = `
Change := [With] (insert into Target [Inserted] [on conflict [Keys | on constraint NAME] do (nothing | update Updates)]
  | update Target Updates | delete from Target [using From...] [Filter]) [returning Output...] [Into]
Target := TableName [as Label | !(set | values | overriding) &NAME Label]
Inserted = [!('(' select) OwnColumns] [overriding (user | system) value] (default values | NewRows)
NewRows := Query
Updates = set ((OwnColumn {Selector} | OwnColumns) '=' Expr)... [from From...] [Filter]
Filter = where (current of NAME | Expr)
OwnColumns = '(' OwnColumn... ')'
OwnColumn := NAME
Into = into [strict] (&(NAME '.') Column | NAME)...
Perform := &perform Performed [order by (SortKey Direction)...]
Performed := perform Selection
`;

/** The statements of SQL definitions. `Subject` is the table that one is on. */
const DEFINITIONS = `
Definition = create [or replace] (View | Routine | OnTable | TypeDefinition) | alter table [only] Constraint
  | alter publication NAME add table [only] Published
View := [temp | temporary] [Recursive | unlogged] [materialized] view [if not exists] {NAME '.'} Alias [using NAME]
  [with BRACKETS] [tablespace NAME] as Query [with ([cascaded | local] check option | [no] data)]
OnTable := policy NAME on Subject [as NAME] [for LABEL] [to LABEL...] [using '(' Expr ')'] [with check '(' Expr ')']
  | [unique] index [concurrently] [if not exists] [NAME] on [only] Subject Keys
  | statistics [if not exists] [Path] [BRACKETS] on Expr... from Subject
  | [unlogged | foreign] table [if not exists] Path partition of Subject [BRACKETS]
    (default | for values ((in | with) BRACKETS | from BRACKETS to BRACKETS)) [partition by Keys] {TOKEN}
  | [constraint] trigger NAME (before | after | instead of) Event {or Event} on Subject [from Relation] Timing
    [referencing {(old | new) table [as] NAME}] [for [each] (row | statement)] [when '(' Expr ')'] Execution
  | rule NAME as on LABEL to Subject [where Expr] do [also | instead] (nothing | Action | '(' {Action | ';'} ')')
  | trigger_with_body [of OwnColumn...] on Subject {Change | Query | &((new | old) '.') Column | TOKEN}
# trigger_with_body is how dialect-lexemes.ts starts a trigger of SQLite or MySQL.
Subject := Path
Event = insert | delete | truncate | update [of OwnColumn...]
Execution := execute (function | procedure) FunctionName '(' [Label | Text | NUMBER] {',' (Label | Text | NUMBER)} ')'
Action = Change | Query | notify NAME [',' STRING]
Constraint := Subject add constraint NAME (check '(' Expr ')' | foreign key OwnColumns Referenced
  | (unique [nulls [not] distinct] | primary key) OwnColumns [include OwnColumns] | exclude Keys) {TOKEN}
Published := Subject [OwnColumns] [where '(' Expr ')']
Referenced := references Subject [OwnColumns]

Routine = (function | procedure) Path '(' [Parameter...] ')' [returns (table '(' Parameter... ')' | Type)]
  {as Body | language Language | InlineBody | TOKEN}
Parameter = [in out | in | out | inout | variadic] (Type &(',' | ')' | default | '=') | ROUTINE Type) [(default | '=') Expr]
Body := STRING
Language := LABEL | STRING
InlineBody := (begin atomic | return) {TOKEN}
TypeDefinition = domain Path [as] Type {check '(' Piece ')' | default Piece | TOKEN}
  | type Path as '(' [(NAME Type [collate Path])...] ')'
`;

export const GRAMMAR = EXPRESSIONS + SPECIAL_FORMS + QUERIES + KEYS + CHANGES + DEFINITIONS;
