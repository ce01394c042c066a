import { Circuit, CircuitBuilder, findViolations } from '../../src/entries/air.js';
import { createMainTable, openBackend } from '../../src/entries/tables.js';

/** Takes a small job through both entry points. Field elements come back as text. */
export async function inspect(name: 'webgpu' | 'wasm') {
  const backend = await openBackend(name);
  const job = {
    program: 'divine 2 dup 1 dup 1 write_mem 1 pop 1 lt write_io 1 halt',
    nonDeterminism: { individualTokens: [5, 3] },
  };
  const options = { backend, securityLevel: 8, log2ExpansionFactor: 1, insecureSeed: 'ab'.repeat(32) };
  const main = await createMainTable(job, options);
  const aux = await main.extend(await main.sampleChallenges());
  const trace = { main: await main.traceColumns(), aux: await aux.traceColumns(), challenges: aux.challenges };

  const b = new CircuitBuilder();
  const circuit = new Circuit([
    b
      .aux(5, 'next')
      .mul(b.aux(8))
      .sub(b.main('processor.CLK').mul(b.challenge(3))),
  ]);
  const results = {
    backend: backend.name,
    auxRoot: String((await aux.merkleTree()).root),
    row: String(await aux.outOfDomainRow([1, 2, 3])),
    sum: String((await aux.weightedSum(aux.columnNames.map((_, column) => column))).evaluate(9)),
    revealed: String(await aux.revealRows([3, 1000])),
    circuit: String(await circuit.run(trace, { backend })),
    honest: await findViolations(trace, { backend }),
  };
  trace.main[main.columnNames.indexOf('lookup.LookIn')][7] = 0n;
  const falsified = (await findViolations(trace, { backend })).map(({ origin, row }) => `${origin} ${row}`);
  await backend.close();
  return { ...results, falsified };
}
