// The vocabulary of the grammar. No lexer is generated from it: parser/scanner.ts finds the tokens, so that the
// parser and the lifting of literals cannot disagree, and parser/tokens.ts looks their spellings up here.
// Keywords match in any case. A new keyword must also join `keyword` in Expressions.g4.
lexer grammar CypherTokens;

tokens {
    NAME, PARAMETER_NAME, STRING_LITERAL, INTEGER_LITERAL, FLOAT_LITERAL,

    // Ordinary tokens that parser/markers.ts has renamed for what lies ahead of them.
    LINKED_OPEN,  // the `(` of a node that a relationship follows
    BODY_BAR,     // a `|` that does not join labels
    ITERATOR,     // all, any, none, single, filter or extract, before `(x IN`
    REDUCE,       // reduce, before `(x =`
    SUBQUERY,     // exists, count or collect, before a query in braces
    LIST_OF,      // list, in the type `LIST<T>`

    // The same for words that count only in one command: parser/command-words.ts.
    INDEX_KIND,   // vector, text, fulltext or point, before INDEX
    EACH,         // each, in `ON EACH [n.key]`
    OPTIONS,      // options, at the end of CREATE INDEX
    SHOW_YIELD,   // the YIELD or WHERE that ends the words of a SHOW
    SHOW_WHERE
}

OPEN: '(';  CLOSE: ')';  OPEN_SQUARE: '[';  CLOSE_SQUARE: ']';  OPEN_CURLY: '{';  CLOSE_CURLY: '}';
COMMA: ',';  SEMICOLON: ';';  COLON: ':';  DOUBLE_COLON: '::';  DOT: '.';  DOUBLE_DOT: '..';  DOLLAR: '$';
PLUS: '+';  MINUS: '-';  STAR: '*';  SLASH: '/';  PERCENT: '%';  CARET: '^';  PLUS_EQUAL: '+=';
EQUAL: '=';  UNEQUAL: '<>';  BANG_EQUAL: '!=';  LESS: '<';  LESS_EQUAL: '<=';  GREATER: '>';  GREATER_EQUAL: '>=';
MATCHES: '=~';  BAR: '|';  AMPERSAND: '&';  BANG: '!';

// Reserved: a variable of such a name needs backticks. For CASE, see parser/case-words.ts.
CASE: 'CASE';  DISTINCT: 'DISTINCT';  FALSE: 'FALSE';  NOT: 'NOT';  NULL: 'NULL';  TRUE: 'TRUE';  WHEN: 'WHEN';
WHERE: 'WHERE';

ALL: 'ALL';  ALLSHORTEST: 'ALLSHORTEST';  ALLSHORTESTPATHS: 'ALLSHORTESTPATHS';  ANALYZE: 'ANALYZE';  AND: 'AND';
ANY: 'ANY';  AS: 'AS';  ASC: 'ASC';  ASCENDING: 'ASCENDING';  ASSERT: 'ASSERT';  BAD: 'BAD';  BFS: 'BFS';  BY: 'BY';
CALL: 'CALL';  CLEAR: 'CLEAR';  COMMIT: 'COMMIT';  COMMITTED: 'COMMITTED';  CONFIG: 'CONFIG';  CONSTRAINT: 'CONSTRAINT';
CONSTRAINTS: 'CONSTRAINTS';  CONTAINS: 'CONTAINS';  CREATE: 'CREATE';  CSV: 'CSV';  DATA: 'DATA';  DATABASE: 'DATABASE';
DELETE: 'DELETE';  DELIMITER: 'DELIMITER';  DENY: 'DENY';  DESC: 'DESC';  DESCENDING: 'DESCENDING';  DETACH: 'DETACH';
DIRECTORY: 'DIRECTORY';  DROP: 'DROP';  DUMP: 'DUMP';  EDGE: 'EDGE';  ELSE: 'ELSE';  END: 'END';  ENDS: 'ENDS';
EXISTS: 'EXISTS';  EXPLAIN: 'EXPLAIN';  FIELDTERMINATOR: 'FIELDTERMINATOR';  FOR: 'FOR';  FORCE: 'FORCE';
FOREACH: 'FOREACH';  FREE: 'FREE';  FROM: 'FROM';  GLOBAL: 'GLOBAL';  GRANT: 'GRANT';  GRAPH: 'GRAPH';
HEADER: 'HEADER';  HEADERS: 'HEADERS';  HOPS: 'HOPS';  IDENTIFIED: 'IDENTIFIED';  IF: 'IF';  IGNORE: 'IGNORE';
IN: 'IN';  INDEX: 'INDEX';  INDEXES: 'INDEXES';  IN_MEMORY_ANALYTICAL: 'IN_MEMORY_ANALYTICAL';
IN_MEMORY_TRANSACTIONAL: 'IN_MEMORY_TRANSACTIONAL';  IS: 'IS';  ISOLATION: 'ISOLATION';  JSONL: 'JSONL';  KB: 'KB';
KSHORTEST: 'KSHORTEST';  LABELS: 'LABELS';  LEVEL: 'LEVEL';  LIMIT: 'LIMIT';  LOAD: 'LOAD';  LOCAL: 'LOCAL';
LOCK: 'LOCK';  MATCH: 'MATCH';  MB: 'MB';  MEMORY: 'MEMORY';  MERGE: 'MERGE';  MODE: 'MODE';  NEXT: 'NEXT';  NO: 'NO';
NULLIF: 'NULLIF';  OF: 'OF';  OFFSET: 'OFFSET';  ON: 'ON';  ON_DISK_TRANSACTIONAL: 'ON_DISK_TRANSACTIONAL';
OPTIONAL: 'OPTIONAL';  OR: 'OR';  ORDER: 'ORDER';  PARAMETER: 'PARAMETER';  PARAMETERS: 'PARAMETERS';
PASSWORD: 'PASSWORD';  PATH: 'PATH';  PATHS: 'PATHS';  PERIODIC: 'PERIODIC';  PRIVILEGES: 'PRIVILEGES';
PROCEDURE: 'PROCEDURE';  PROFILE: 'PROFILE';  QUERY: 'QUERY';  QUOTE: 'QUOTE';  RANGE: 'RANGE';  READ: 'READ';
RECOVER: 'RECOVER';  REMOVE: 'REMOVE';  REPLACE: 'REPLACE';  REQUIRE: 'REQUIRE';  RETURN: 'RETURN';  REVOKE: 'REVOKE';
ROLE: 'ROLE';  ROLES: 'ROLES';  ROW: 'ROW';  ROWS: 'ROWS';  SEEK: 'SEEK';  SESSION: 'SESSION';  SET: 'SET';
SETTING: 'SETTING';  SHORTEST: 'SHORTEST';  SHORTESTPATH: 'SHORTESTPATH';  SHOW: 'SHOW';  SKIP_ROWS: 'SKIP';
SNAPSHOT: 'SNAPSHOT';  STARTS: 'STARTS';  STATISTICS: 'STATISTICS';  STORAGE: 'STORAGE';  TERMINATE: 'TERMINATE';
THEN: 'THEN';  TO: 'TO';  TRANSACTION: 'TRANSACTION';  TRANSACTIONS: 'TRANSACTIONS';  TYPED: 'TYPED';
UNCOMMITTED: 'UNCOMMITTED';  UNION: 'UNION';  UNIQUE: 'UNIQUE';  UNLIMITED: 'UNLIMITED';  UNLOCK: 'UNLOCK';
UNSET: 'UNSET';  UNWIND: 'UNWIND';  USER: 'USER';  USING: 'USING';  WITH: 'WITH';  WSHORTEST: 'WSHORTEST';  XOR: 'XOR';
YIELD: 'YIELD';  ZONED: 'ZONED';
