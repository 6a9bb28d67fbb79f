/** A 45-bit polynomial hash. It only has to catch mistakes, and node:crypto takes each rank milliseconds to load. */
export function digestOf(text: string): number {
  let digest = 0;
  for (let i = 0; i < text.length; i++) digest = (digest * 251 + text.charCodeAt(i)) % (2 ** 45 - 55);
  return digest;
}
