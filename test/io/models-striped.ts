// Lustre and GPFS as far as drivers can tell: their type numbers and geometry, and who owns which lock.
import { fail } from './models-plugin.js';

export const LUSTRE = 0x0bd00bd0;
export const GPFS = 0x47504653;

/** Packs fields one after another, as a packed C struct does. Each is `[bytes, value]`, or bytes already packed. */
function struct(...fields) {
  const packed = ([bytes, value]) =>
    Array.from({ length: bytes }, (_, i) => Number((BigInt(value) >> BigInt(8 * i)) & 255n));
  return Buffer.concat(fields.map((field) => (Array.isArray(field) ? Buffer.from(packed(field)) : field)));
}

/** lov_user_md_v1, or _v3 with a pool, then a lov_user_ost_data_v1 for each target. */
export function plainRecord({ size, targets = [], count = targets.length, pool, pattern = 1, generation = 7 }) {
  return struct(
    [4, pool ? 0x0bd30bd0 : 0x0bd10bd0], // lmm_magic
    [4, pattern], // lmm_pattern
    [16, 0x1234], // lmm_oi
    [4, size], // lmm_stripe_size
    [2, count], // lmm_stripe_count
    [2, generation], // lmm_layout_gen
    Buffer.from(pool?.padEnd(16, '\0') ?? ''), // lmm_pool_name
    ...targets.map((target) => struct([16, 0x99], [4, 0], [4, target])), // l_ost_oi, l_ost_gen, l_ost_idx
  );
}

/** lov_comp_md_v1, a lov_comp_md_entry_v1 for each component, then their plain records. An end of -1 is none. */
export function compositeRecord(components) {
  const nested = components.map(plainRecord);
  const entry = ({ start, end, flags = 0x10 }, i, offset) =>
    // lcme_id, lcme_flags, e_start, e_end, lcme_offset, lcme_size, lcme_layout_gen, lcme_timestamp, lcme_padding_1
    struct([4, i + 1], [4, flags], [8, start], [8, end], [4, offset], [4, nested[i].length], [4, 0], [8, 0], [4, 0]);
  const header = (total) =>
    // lcm_magic, lcm_size, lcm_layout_gen, lcm_flags, lcm_entry_count, lcm_mirror_count, lcm_padding1, lcm_padding2
    struct([4, 0x0bd60bd0], [4, total], [4, 3], [2, 0], [2, components.length], [2, 0], [6, 0], [8, 0]);
  const first = header(0).length + components.length * entry(components[0], 0, 0).length;
  const offsetOf = (i) => first + Buffer.concat(nested.slice(0, i)).length;
  const entries = components.map((component, i) => entry(component, i, offsetOf(i)));
  return struct(header(offsetOf(nested.length)), ...entries, ...nested);
}

/** Notes this client's writes, syncs, opens and ioctls in `log`. */
function client(real, type, calls) {
  const log = { writes: [], opens: [], controls: [], syncs: 0 };
  return {
    log,
    fileSystemType: () => type,
    open: (path, flags) => (log.opens.push(flags), real.open(path, flags)),
    write: (descriptor, from, offset) => (log.writes.push([offset, from.length]), real.write(descriptor, from, offset)),
    sync: () => void log.syncs++,
    ...calls(log),
  };
}

/** A file whose layout is `record`. Without `attribute`, only the ioctl tells it. */
export const lustreClient =
  (record, { attribute = true, refusal } = {}) =>
  (real) =>
    client(real, LUSTRE, (log) => ({
      getAttribute: (_, name, into) => (attribute && name === 'lustre.lov' ? record.copy(into) : fail('ENODATA')),
      control(_, request, given) {
        log.controls.push([request, Buffer.from(given.subarray(0, 64)).toString('hex')]);
        if (request === 0x4008669b) record.copy(given);
        else if (refusal) fail(refusal);
      },
    }));

export const gpfsClient = (blockSize) => (real) =>
  client(real, GPFS, () => ({ stat: (descriptor) => ({ ...real.stat(descriptor), blockSize }) }));

/**
 * Collective. How often, at the least, a lock had to pass from one client to another: once for each writer of it after
 * the first, in whatever order they came. `lockOf` names the lock that covers a byte.
 */
export function conflicts(comm, writes, lockOf) {
  const own = new Set();
  for (const [offset, length] of writes) for (let at = offset; at < offset + length; at++) own.add(lockOf(at));
  const claims = comm.allgatherValue([...own]).flat();
  return claims.length - new Set(claims).size;
}
