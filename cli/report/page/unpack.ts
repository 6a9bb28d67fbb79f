// Unpacks the timeline's tables from the page, a block at a time.

async function inflate(base64: string): Promise<Float64Array> {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream('deflate'));
  return new Float64Array(await new Response(stream).arrayBuffer());
}

/** Gives each table by its name. A table without rows is absent. */
export async function unpackTables(): Promise<Map<string, Float64Array>> {
  const tables = new Map<string, Float64Array>();
  for (const block of document.querySelectorAll<HTMLElement>('script[data-table]')) {
    const { table = '', length, at } = block.dataset;
    if (!tables.has(table)) tables.set(table, new Float64Array(Number(length)));
    tables.get(table)!.set(await inflate(block.textContent ?? ''), Number(at));
    block.remove();
  }
  return tables;
}
