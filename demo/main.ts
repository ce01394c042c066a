import type { Engine, EngineOptions, Job } from '../src/entries/index.js';
import { byId, say } from './dom.js';
import { Engines, showBackend } from './engines.js';
import { FileOpener, listenForFiles } from './files.js';
import { setUpBenchmark } from './panels/benchmark.js';
import { DebuggerPanel } from './panels/debugger.js';
import { showExecution } from './panels/execution.js';
import { PaymentPanel } from './panels/payment.js';
import { ProgramPanel } from './panels/program.js';
import { ProofPanel } from './panels/proof.js';
import { VerifierPanel } from './panels/verifier.js';
import { sayFailure, Tasks } from './tasks.js';

const [tasks, engines, verifier] = [new Tasks(), new Engines(), new VerifierPanel()];
const program = new ProgramPanel(() => {
  say(byId('file-note'), '');
  refresh();
});
const proof = new ProofPanel(({ claim, proof }) => {
  verifier.setClaim('made on this page', claim);
  verifier.setProof('made on this page', proof);
  void verifier.check().then(() => verifier.reveal());
});

const debugging = new DebuggerPanel(program);
const payment = new PaymentPanel(tasks, async (signal) => ({
  engine: await chosenEngine(),
  options: callOptions(signal),
}));

const [runButton, proveButton] = [byId('run'), byId('prove')];
const runNote = byId('run-note');

function callOptions(signal: AbortSignal): { signal: AbortSignal; memoryBudget?: string } {
  return { signal, memoryBudget: byId<HTMLSelectElement>('budget').value || undefined };
}

function chosenEngine(): Promise<Engine> {
  return engines.get(byId<HTMLSelectElement>('backend').value as NonNullable<EngineOptions['backend']>);
}

/** Runs the program and shows the result. It gives what a proof needs, unless the run failed. */
async function execute(signal: AbortSignal): Promise<{ engine: Engine; job: Job } | undefined> {
  const source = program.editor.text;
  program.editor.mark(undefined);
  say(byId('run-status'), 'Running…');
  try {
    const job = program.job();
    const engine = await chosenEngine();
    showExecution(await engine.estimate(job, callOptions(signal)));
    say(runNote, '');
    say(byId('run-status'), 'Halted', 'good');
    return { engine, job };
  } catch (error) {
    showExecution(undefined);
    say(byId('run-status'), '');
    sayFailure(runNote, error);
    if (program.editor.text === source) program.editor.mark(error);
    return undefined;
  }
}

function run(): Promise<void> {
  return tasks.run({ start: runButton, cancel: byId('cancel-run') }, async (signal) => void (await execute(signal)));
}

/** For a new program or setting: what is shown of the old one goes at once. */
function refresh(): void {
  showExecution(undefined);
  say(byId('run-status'), '');
  tasks.whenIdle(run);
}

function prove(): Promise<void> {
  return tasks.run({ start: proveButton, cancel: byId('cancel-proof') }, async (signal) => {
    const { name } = program;
    proof.clear();
    const ran = await execute(signal);
    if (!ran) return;
    try {
      await proof.follow(name, (onProgress) => ran.engine.prove(ran.job, { ...callOptions(signal), onProgress }));
    } catch (error) {
      sayFailure(proof.note, error);
    }
    showBackend(ran.engine.backend);
  });
}

runButton.addEventListener('click', () => void run());
proveButton.addEventListener('click', () => void prove());
for (const id of ['backend', 'budget']) byId(id).addEventListener('change', refresh);
window.addEventListener('keydown', (event) => {
  if (event.key !== 'Enter' || !(event.ctrlKey || event.metaKey)) return;
  event.preventDefault();
  void (event.shiftKey ? prove() : run());
});
listenForFiles(
  new FileOpener(program, verifier, payment, () => {
    debugging.stop();
    refresh();
  }),
);
setUpBenchmark(tasks);
void run();
