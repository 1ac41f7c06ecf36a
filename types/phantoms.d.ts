// Keys of properties that exist only for the type checker.

/** On a range or header: the location that a loop over it binds. */
export declare const binds: unique symbol;
/** On a range: what `at` and `set` take in a dimension built on it. */
export declare const takes: unique symbol;
/** On an array: its ranges. */
export declare const ranges: unique symbol;
/** What tells a type from others that have the same methods. */
export declare const traits: unique symbol;
