/**
 * The same as `{ ...base, ...fields }`. Where a spread adds a field, the V8 of Node 20 makes a new hidden class for each
 * copy, which slows every later reader of it. In the paths that every query takes, that cost a fifth of the planning.
 */
export function extended<Base extends object, const Fields extends object>(base: Base, fields: Fields): Base & Fields {
  return Object.assign({}, base, fields);
}
