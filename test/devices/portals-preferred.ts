/** The same device, outranking all others between nodes but not smp within one. */
export function preferred(plugin) {
  return { ...plugin, create: (...given) => ({ ...plugin.create(...given), priority: () => 99 }) };
}
