// `node --import hpts/register app.ts` checks and compiles TypeScript as it is loaded.
export {};
