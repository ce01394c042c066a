import { createEngine, type BackendInfo, type Engine, type EngineOptions } from '../src/entries/index.js';
import { byId } from './dom.js';
import { BACKEND_NAMES, messageOf } from './format.js';

type BackendRequest = NonNullable<EngineOptions['backend']>;

/** The page's engine, which is replaced when another backend is asked for. */
export class Engines {
  #current: { request: BackendRequest; engine: Promise<Engine> } | undefined;

  async get(request: BackendRequest): Promise<Engine> {
    if (this.#current?.request !== request) {
      this.#current?.engine.then((engine) => engine.close()).catch(() => {});
      this.#current = { request, engine: createEngine({ backend: request }) };
    }
    const current = this.#current;
    try {
      const engine = await current.engine;
      showBackend(engine.backend);
      return engine;
    } catch (error) {
      if (this.#current === current) this.#current = undefined;
      byId('backend-name').textContent = 'No backend';
      byId('backend-reason').textContent = messageOf(error);
      throw error;
    }
  }
}

export function showBackend({ name, adapter, reason, threads }: BackendInfo): void {
  const place = name === 'wasm' ? `${threads} CPU thread${threads === 1 ? '' : 's'}` : adapter;
  byId('backend-name').textContent = `${BACKEND_NAMES[name]} on ${place}`;
  byId('backend-reason').textContent = `because ${reason}`;
}
