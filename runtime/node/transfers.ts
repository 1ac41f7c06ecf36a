// Decides when a transfer that is made again and again, such as a halo exchange, changes over to native code.
import { nativeTransfers } from "../collectives/move/transfer";
import type { BinaryTransfer } from "../collectives/move/transfer";
import type { Native } from "../compiled/toolchain";
import { heap } from "../memory/heap";
import type { Carrier } from "../native/transfers/carrier";
import { observers } from "../observe/observer";
import { MpiTransport } from "../transport/mpi/mpi-transport";
import { ThreadTransport } from "../transport/threads/thread-transport";
import type { Transport } from "../transport/transport";
import { onceRepaid } from "./native-tier";
import type { NativeBundle, NativeTier } from "./native-tier";

/** A transfer that has cost this many parts is likely to go on for long enough to repay its writing out, and the library's loading. */
const LEAST_PARTS = 512;
const LEAST_RUNS = 32;

/** The messages and moves of a run, each of which costs JavaScript about a microsecond. */
const partsOf = ({ rounds, local }: BinaryTransfer): number =>
  rounds.reduce(
    (parts, { sends, receives }) =>
      parts + sends.messages.length + sends.moves.length + receives.messages.length + receives.moves.length,
    local.length,
  );

const runsBetweenOffers = (transfer: BinaryTransfer): number =>
  Math.max(LEAST_RUNS, Math.ceil(LEAST_PARTS / partsOf(transfer)));

/** That of another copy of hpts may work in another way. */
export const hasCarrier = (transport: Transport): boolean =>
  transport instanceof ThreadTransport || transport instanceof MpiTransport;

export const carrierOf = (transport: Transport, { ringCarrier, mpiCarrier }: NativeBundle, native: Native): Carrier =>
  transport instanceof ThreadTransport ? ringCarrier(transport, native) : mpiCarrier(transport as MpiTransport, native);

export const heapOrigin = (native: Native): number => native.addressOf(new Uint8Array(heap()!.buffer, 0, 1));

export function offerNativeTransfers(tier: NativeTier, transport: Transport): void {
  if (!hasCarrier(transport)) return;
  const engineAfter = onceRepaid(tier, {
    repaysLoading: LEAST_PARTS,
    repaysOpening: 16 * LEAST_PARTS,
    source: (bundle, native) => bundle.transferSource(carrierOf(transport, bundle, native)),
    bind(bundle, native, run) {
      const { transfer } = observers;
      const watched = (table: number): number => {
        const status = run(table);
        transfer!(status);
        return status;
      };
      const carrier = carrierOf(transport, bundle, native);
      return { run: transfer === undefined ? run : watched, native, carrier, origin: heapOrigin(native) };
    },
  });

  const waits = process.env.HPTS_TIER === "native";
  nativeTransfers.runsBefore = transfer => {
    if (partsOf(transfer) < 2 || transfer.rounds.length > 1) return undefined;
    return waits ? 2 : runsBetweenOffers(transfer);
  };
  nativeTransfers.offer = transfer => {
    const engine = engineAfter(LEAST_PARTS);
    if (engine !== undefined) {
      const { isShort, nativeRunOf } = tier.load();
      if (!isShort(transfer, engine.carrier)) return;
      transfer.native = nativeRunOf(transfer, engine);
    }
    transfer.untilOffer = runsBetweenOffers(transfer);
  };
}
