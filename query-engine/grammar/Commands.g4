// Statements other than queries. Those that KithDB does not support are named in parser/unsupported.ts.
parser grammar Commands;

command
    : indexCommand
    | constraintCommand
    | showCommand
    | fixedCommand
    | setSetting
    | setParameter
    | unsetParameter
    | terminateTransactions
    | recoverSnapshot
    | storageMode
    | isolationLevel
    | analyzeGraph
    | accountCommand
    ;

indexCommand
    : (CREATE | DROP) (GLOBAL | INDEX_KIND)? (EDGE | RANGE)? INDEX (name | PARAMETER_NAME)? guard?
      (labelIndex | patternIndex)? ((WITH CONFIG | OPTIONS) config)?
    ;

labelIndex : ON (':' schemaNames? propertyPaths? | propertyPaths) ;

patternIndex : FOR schemaSubject ON (variableProperties | EACH '[' dottedName (',' dottedName)* ']') ;

schemaNames : name (('|' | '&') ':'? name)* ;

config : '{' (configEntry (',' configEntry)*)? '}' | PARAMETER_NAME | dottedName procedureArguments ;

configEntry : (STRING_LITERAL | name) ':' expression ;

constraintCommand : (CREATE | DROP) CONSTRAINT name? guard? constraintDefinition? ;

constraintDefinition
    : (ON | FOR) schemaSubject (ASSERT | REQUIRE)
      (EXISTS variableProperties | variableProperties IS (UNIQUE | NOT NULL | ('::' | TYPED) typeName))
    ;

guard : IF NOT? EXISTS ;

schemaSubject
    : '(' name ':' schemaNames ')'
    | LINKED_OPEN ')' '<'? '-' '[' name ':' schemaNames ']' '-' '>'? '(' ')'
    ;

variableProperties : dottedName (',' dottedName)* | '(' dottedName (',' dottedName)* ')' ;

// The words are looked up in parser/build/show.ts, which spares the grammar thirty keywords.
showCommand : SHOW name+ (STRING_LITERAL | PARAMETER_NAME)? showFilter? ;

showFilter : (SHOW_YIELD projection where? | SHOW_WHERE expression) returnClause? ;

fixedCommand
    : DROP ALL (INDEXES | CONSTRAINTS)
    | DROP GRAPH
    | DUMP DATABASE
    | CREATE SNAPSHOT
    | (LOCK | UNLOCK) DATA DIRECTORY
    | FREE MEMORY
    | DELETE ALL PARAMETERS
    ;

setSetting : SET DATABASE SETTING expression TO expression ;

setParameter : SET GLOBAL? PARAMETER name '=' expression ;

unsetParameter : UNSET GLOBAL? PARAMETER name ;

terminateTransactions : TERMINATE (TRANSACTION | TRANSACTIONS) expression (',' expression)* ;

recoverSnapshot : RECOVER SNAPSHOT expression FORCE? ;

storageMode : STORAGE MODE (IN_MEMORY_ANALYTICAL | IN_MEMORY_TRANSACTIONAL | ON_DISK_TRANSACTIONAL) ;

isolationLevel
    : SET (NEXT | SESSION | GLOBAL) TRANSACTION ISOLATION LEVEL (SNAPSHOT ISOLATION | READ (COMMITTED | UNCOMMITTED))
    ;

analyzeGraph : ANALYZE GRAPH (ON LABELS ('*' | ':' name (',' ':' name)*))? (DELETE STATISTICS)? ;
