// The engine, in a worker that can be ended at any moment, so that no program can freeze the page.

import type { Exchanges, Handout } from "./protocol";

export class Stopped extends Error {}

export async function compile(packed: string): Promise<WebAssembly.Module> {
  const text = atob(packed);
  const bytes = new Uint8Array(text.length).map((_, at) => text.charCodeAt(at));
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  return WebAssembly.compile(await new Response(stream).arrayBuffer());
}

export class Engine {
  private worker: Worker | undefined;
  private readonly waiting: { resolve(reply: never): void; reject(reason: Error): void }[] = [];
  private readonly script: string;

  constructor(
    private readonly module: WebAssembly.Module,
    private readonly handout: Handout,
  ) {
    this.script = URL.createObjectURL(new Blob([handout.worker], { type: "text/javascript" }));
  }

  get isBusy(): boolean {
    return this.waiting.length > 0;
  }

  /** Replies come in the order of the requests. */
  request<Kind extends keyof Exchanges>(kind: Kind, fields: Exchanges[Kind][0]): Promise<Exchanges[Kind][1]> {
    const worker = this.worker ?? this.start();
    return new Promise((resolve, reject) => {
      this.waiting.push({ resolve, reject });
      // Half of a pair of surrogates is no text to the engine.
      worker.postMessage(JSON.stringify({ kind, ...fields }, (_, value) => value?.toWellFormed?.() ?? value));
    });
  }

  /** The next request starts another worker. */
  stop(reason: Error = new Stopped()): void {
    this.worker?.terminate();
    this.worker = undefined;
    for (const { reject } of this.waiting.splice(0)) reject(reason);
  }

  private start(): Worker {
    const worker = new Worker(this.script);
    this.worker = worker;
    worker.onerror = () => this.stop(new Error("This browser did not start the grader."));
    worker.onmessage = ({ data }: MessageEvent<string>) => {
      const reply = JSON.parse(data);
      if (reply.isCrash) this.stop(new Error(reply.error));
      else if (reply.error) this.waiting.shift()?.reject(new Error(reply.error));
      else this.waiting.shift()?.resolve(reply as never);
    };
    worker.postMessage(this.module);
    const { assignment, handout } = this.handout;
    this.request("open", { assignment, handout }).catch((fault) => this.worker === worker && this.stop(fault));
    return worker;
  }
}
