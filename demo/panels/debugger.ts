import { createDebugger, type Debugger } from '../../src/entries/tasm.js';
import { nextTask } from '../../src/steps.js';
import { byId, say } from '../dom.js';
import { formatCount, sentence } from '../format.js';
import { sayFailure } from '../tasks.js';
import type { ProgramPanel } from './program.js';
import { showProfile, showVmState } from './vm-state.js';

/** Between two of these, the page answers. */
const SLICE_CYCLES = 20_000;

/** Steps through the program in the editor. An edit of the program or its input ends the session. */
export class DebuggerPanel {
  readonly #program: ProgramPanel;
  readonly #note = byId('debug-note');
  #run: Debugger | undefined;
  /** Set while the program runs on by itself. */
  #motion: object | undefined;

  constructor(program: ProgramPanel) {
    this.#program = program;
    const onClick = (id: string, act: () => unknown): void => byId(id).addEventListener('click', () => void act());
    onClick('debug', () => this.#start());
    onClick('debug-step', () => this.#move((run) => run.step()));
    onClick('debug-back', () => this.#move((run) => run.back()));
    onClick('debug-restart', () => this.#move((run) => run.back(Infinity)));
    onClick('debug-over', () => this.#stepOver());
    onClick('debug-continue', () => (this.#motion ? this.#move(() => {}) : this.#runOn()));
    onClick('debug-stop', () => {
      this.stop();
      byId('debug').focus();
    });
    byId('profile-details').addEventListener('toggle', () => this.#profile());
    program.editor.onEdit = () => this.stop();
    for (const field of document.querySelectorAll('.inputs textarea'))
      field.addEventListener('input', () => this.stop());
  }

  stop(): void {
    if (!this.#run) return;
    this.#run = this.#motion = undefined;
    byId('debug-controls').hidden = byId('debugger').hidden = true;
    say(this.#note, '');
    // The editor takes no change while it reports one.
    queueMicrotask(() => this.#run ?? this.#program.editor.standOn(undefined));
  }

  #start(): void {
    this.stop();
    try {
      this.#run = createDebugger(this.#program.execution());
    } catch (error) {
      this.#program.editor.mark(error);
      return sayFailure(this.#note, error);
    }
    byId('debug-controls').hidden = byId('debugger').hidden = false;
    byId('debug-step').focus();
    this.#show();
    this.#profile();
  }

  #profile(): void {
    if (this.#run && byId<HTMLDetailsElement>('profile-details').open) showProfile(this.#program.execution());
  }

  #move(move: (run: Debugger) => void): void {
    this.#motion = undefined;
    move(this.#run!);
    this.#show();
  }

  async #stepOver(): Promise<void> {
    const { instruction, address, callStack } = this.#run!.state;
    if (instruction?.startsWith('call ')) await this.#runOn({ address: address + 2, depth: callStack.length });
    else this.#move((run) => run.step());
  }

  /** Runs in slices to a breakpoint, or to where a call returns. */
  async #runOn(returned?: { address: number; depth: number }): Promise<void> {
    const [run, motion] = [this.#run!, (this.#motion = {})];
    while (this.#motion === motion) {
      const stops = this.#stops(run);
      run.breakpoints.clear();
      for (const address of returned ? [...stops, returned.address] : stops) run.breakpoints.add(address);
      run.resume(SLICE_CYCLES);
      const { status, address, callStack } = run.state;
      const hasReturned = address === returned?.address && callStack.length <= returned.depth;
      if (status !== 'paused' || stops.has(address) || hasReturned) return this.#move(() => {});
      byId('debug-continue').textContent = 'Pause';
      say(this.#note, 'Running…');
      await nextTask();
    }
  }

  /** The `break`s, and for each dot the first instruction on its line or after it. */
  #stops({ program }: Debugger): Set<number> {
    const ofDots = this.#program.editor.breakpointLines.map((line) =>
      program.sourceLines!.findIndex((own) => own >= line),
    );
    return new Set([...program.breakpoints, ...ofDots]);
  }

  #show(): void {
    const { state } = this.#run!;
    const { status, cycle, line, instruction, error } = state;
    byId('debug-continue').textContent = 'Continue';
    this.#program.editor.standOn(line, status === 'crashed');
    if (error) say(this.#note, sentence(error.message), 'bad');
    else if (status === 'halted') say(this.#note, `Halted after ${formatCount(cycle)} cycles.`, 'good');
    else say(this.#note, `Cycle ${formatCount(cycle)}${line ? `, line ${line}: ${instruction}` : ', past the end'}`);
    showVmState(state);
  }
}
