// What only Node has a use for, in files that pages share with it. A name is `Owner.member`, `function.constant`, or else that of a function or
// class; a class's member also goes by the interface that it implements. The build fails on a name that nothing has.

const never = (...names) => Object.fromEntries(names.map(name => [name, "undefined"]));

/** What each always is in a page, or what a call of it gives. Stores to one that is undefined are dropped. */
export const CONSTANTS = {
  // Native code
  ...never("Host.routinesFor", "Host.preferHugePages", "Host.markPosition", "Request.vectorBytes"),
  ...never("Engines.native", "Engines.notNative", "Engines.pending", "Engines.ready", "Area.native"),
  ...never("Area.outsiders", "LoadedKernel.wasNative", "CompiledNest.noNative", "Kernel.c", "Kernel.digest"),
  ...never("NativeTiles.run", "Kernel.outrunsCache", "Starter.isLight", "LoopEntry.isLight"),
  ...never("BinaryTransfer.native", "BinaryTransfer.untilOffer", "BinaryTransfer.noteRun", "run.nativePart"),
  ...never("NativeTransfers.runsBefore", "Link.tally"),
  // Turns
  ...never("Request.isTurn", "Specialiser.turn", "Written.isSwapped", "assign.isSwapped", "Kernel.turn"),
  ...never("KernelReference.nest", "Specialised.handovers", "Ledger.stampOf", "Ledger.skip"),
  ...never("ArrayScope.keepAll"),
  // Zeros that are written late, and weak references that are made late
  ...never(
    "Storage.stale",
    "Storage.zero",
    "Storage.zeroAll",
    "Heap.zero",
    "Heap.usedUpTo",
    "Host.clearsNewReferences",
  ),
  ...never("Kernel.overwrites", "Optimised.overwrites", "optimise.overwrites", "LoadedKernel.linesWritten"),
  ...never("zeroAroundEach", "takeSpare"),
  // Wide vectors
  "Program.hasWideVectors": "false",
  "Target.vectorBytes": "16",
  "Target.aligns": "false",
  "Target.prefetches": "false",
  "Target.fuses": "false",
  "Target.inverts": "false",
  ...never("VectorValues.between"),
  // Shortcuts, and the cache of kernels
  ...never("KernelTiers.shortcut", "KernelTiers.shortcutCount", "KernelTiers.addShortcut", "KernelTiers.finish"),
  ...never("Chain.isHopeless", "Chainer.forgoes", "Toolchain.makeShortcut", "Toolchain.saveVariant", "Variants.key"),
  "Toolchain.loadVariants": "[]",
  // The profile and `explain`. Tests still ask a page for each nest's tier.
  ...never("Outcome.reason", "Outcome.notNative", "Outcome.notChained", "Outcome.tookShortcut"),
  ...never("observers.chain", "LoopEntry.charge", "ExchangeEntry.charge"),
  ...never("Traffic.messages", "Traffic.bytes", "Traffic.waitMs", "Program.applied", "kernel.applied"),
  ...never("LoopReport.name", "LoopReport.across", "LoopReport.obstacles", "Obstacle.problem", "Obstacle.fix"),
  ...never("CompiledNest.cause", "CompiledNest.capped", "Specialiser.quote"),
  ...never("noteEngine"),
  "wordsOf": "({})",
  "decline": '"declined"',
  "refuse": '"declined"',
  "planVector.features": "[]",
  "visit.inTheWay": "[]",
  // Jest
  ...never("warnInJest"),
};

/** Arguments that are only words for the profile and `explain`: those from this position on. */
export const WORDS_FROM = {
  "Specialiser.refuse": 1,
  "Specialiser.note": 1,
  "hinder": 0,
  "Refusal": 0,
  "catchUp": 0,
  "Chain.finish": 0,
};

/** A kernel goes as text only to be cached, so in a page these give their argument as it is. */
export const PASSED_ON = ["toBase64", "Host.fromBase64"];

/** Functions that give a reason or nothing. A page needs to know only which. */
export const REASONS = ["obstacleToChaining", "Chainer.obstacleIn", "LoadedKernel.obstacleIn", "Planner.writeArray"];
