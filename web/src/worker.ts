// Runs the engine, away from the page's own thread. It gets the module first, and then a request at a time.

interface Exports {
  memory: WebAssembly.Memory;
  buffer(length: number): number;
  reply(): number;
}

let engine: Promise<Exports>;

function answer({ memory, buffer, reply }: Exports, request: string): string {
  // The memory may grow during any call, so each view of it is made after the call.
  const view = (length: number) => {
    const start = buffer(length) >>> 0;
    return new Uint8Array(memory.buffer, start, length);
  };
  const bytes = new TextEncoder().encode(request);
  view(bytes.length).set(bytes);
  return new TextDecoder().decode(view(reply()));
}

addEventListener("message", async ({ data }: MessageEvent<WebAssembly.Module | string>) => {
  if (typeof data !== "string") {
    engine = WebAssembly.instantiate(data).then((instance) => instance.exports as unknown as Exports);
    return;
  }
  try {
    postMessage(answer(await engine, data));
  } catch (crash) {
    postMessage(JSON.stringify({ error: `The grader stopped (${crash}). Use the command instead.`, isCrash: true }));
  }
});
