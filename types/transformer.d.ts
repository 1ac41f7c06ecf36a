/**
 * The ts-patch program transformer, which checks subscripts and rewrites loops. Programs do not call it; name it in tsconfig.json:
 * @example "plugins": [{ "name": "hpts", "transform": "hpts/transformer", "transformProgram": true }]
 */
// The types are structural because a project's own `typescript` may be one with no compiler API.
declare function transformProgram<Program extends object>(
  program: Program,
  host: unknown,
  config: unknown,
  extras: { ts: object },
): Program;

export = transformProgram;
