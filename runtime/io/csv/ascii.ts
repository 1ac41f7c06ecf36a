/** An enum, because the bundler writes its members into the loops over bytes; a constant would be loaded on each use. */
export const enum Ascii {
  Tab = 9,
  LineFeed = 10,
  Return = 13,
  EndOfFile = 26,
  Space = 32,
  Quote = 34,
  Hash = 35,
  Plus = 43,
  Comma = 44,
  Minus = 45,
  Zero = 48,
  UpperE = 69,
  LowerE = 101,
}
