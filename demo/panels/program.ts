import { assemble, type Job } from '../../src/entries/index.js';
import { toInput } from '../../src/formats/input.js';
import { toNonDeterminism } from '../../src/formats/non-determinism.js';
import type { Execution } from '../../src/vm/execution.js';
import { byId, say } from '../dom.js';
import { Editor } from '../editor/editor.js';
import { EXAMPLES } from '../examples.js';
import { sentence } from '../format.js';
import { jobFromText, type JobText } from '../job-text.js';

const FIELD_IDS = { publicInput: 'public-input', tokens: 'tokens', digests: 'digests', ram: 'ram' } as const;

type FieldName = keyof typeof FIELD_IDS;

/** What a job file demands beyond its program and input. */
export type Demands = Pick<Job, 'claim' | 'maxLog2PaddedHeight'>;

const fieldOf = (name: FieldName): HTMLTextAreaElement => byId(FIELD_IDS[name]);

/** The editor, the input fields and the list of examples. */
export class ProgramPanel {
  readonly editor = new Editor(byId('editor'), (problem) => say(byId('syntax-note'), sentence(problem), 'bad'));
  readonly #examples = byId<HTMLSelectElement>('examples');
  /** Holds the name of an opened file, as the last of the examples. */
  readonly #fileOption = new Option();
  #loaded: { source: string; publicInput: string; demands: Demands } | undefined;

  constructor(onExample: () => void) {
    this.#examples.append(...EXAMPLES.map(({ name }) => new Option(name)));
    this.#examples.addEventListener('change', () => {
      this.#fileOption.remove();
      this.#replace(EXAMPLES[this.#examples.selectedIndex], {});
      onExample();
    });
    this.#replace(EXAMPLES[0], {});
  }

  /** Of the example or the file. */
  get name(): string {
    return this.#examples.selectedOptions[0].text;
  }

  /** A job file's demands hold until its program or its public input is edited. */
  job(): Job {
    const [source, publicInput] = [this.editor.text, fieldOf('publicInput').value];
    const secrets = { tokens: fieldOf('tokens').value, digests: fieldOf('digests').value, ram: fieldOf('ram').value };
    const unedited = source === this.#loaded?.source && publicInput === this.#loaded.publicInput;
    return { ...jobFromText({ source, publicInput, ...secrets }), ...(unedited && this.#loaded?.demands) };
  }

  /** The job as the page's own thread runs it. Throws for a syntax error or bad input. */
  execution(): Execution {
    const { publicInput, nonDeterminism } = this.job();
    return {
      program: assemble(this.editor.text),
      publicInput: toInput(publicInput ?? [], 'publicInput'),
      nonDeterminism: toNonDeterminism(nonDeterminism),
    };
  }

  /** Replaces the program, and all input with it. */
  openFile(name: string, text: Partial<JobText>, demands: Demands = {}): void {
    this.#fileOption.text = name;
    this.#examples.append(this.#fileOption);
    this.#fileOption.selected = true;
    this.#replace(text, demands);
  }

  /** Changes the given fields only. */
  fill(text: Partial<JobText>): void {
    for (const name of Object.keys(FIELD_IDS) as FieldName[]) fieldOf(name).value = text[name] ?? fieldOf(name).value;
    const lineCount = (name: FieldName): number => fieldOf(name).value.match(/.+/g)?.length ?? 0;
    const lines = lineCount('digests') + lineCount('ram');
    // A job's thousands of lines would make the page slow to lay out, so they stay folded away.
    byId<HTMLDetailsElement>('more-secrets').open = lines > 0 && lines < 100;
  }

  #replace(text: Partial<JobText>, demands: Demands): void {
    this.editor.text = text.source ?? '';
    this.fill({ publicInput: '', tokens: '', digests: '', ram: '', ...text });
    this.#loaded = { source: this.editor.text, publicInput: fieldOf('publicInput').value, demands };
  }
}
