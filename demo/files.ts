import {
  claimFromJson,
  jobFromJson,
  nonDeterminismFromJson,
  programFromJson,
  proofFromBytes,
} from '../src/entries/index.js';
import { disassemble } from '../src/entries/tasm.js';
import { fileKind, type FileKind } from '../src/formats/file-kind.js';
import { parseInput } from '../src/formats/input.js';
import { checkFileSize, decodeText } from '../src/formats/text.js';
import { stateFromJson } from '../src/formats/vm-state.js';
import { byId, say } from './dom.js';
import { messageOf } from './format.js';
import { executionToText, secretsToText } from './job-text.js';
import type { NamedJob, PaymentPanel } from './panels/payment.js';
import type { ProgramPanel } from './panels/program.js';
import type { VerifierPanel } from './panels/verifier.js';

type Kind = FileKind | 'assembly' | 'input';

/** A program clears the input fields, so it is opened before the input that came with it. */
const OPENED_LATER: readonly Kind[] = ['input', 'non-determinism'];

const PROGRAM_KINDS: readonly Kind[] = ['job', 'state', 'program', 'assembly'];

/** For a file too damaged to tell by its contents. Its reader will then say what is wrong. */
const KIND_BY_EXTENSION = new Map<string, Kind>([
  ['claim', 'claim'],
  ['proof', 'proof'],
  ['json', 'job'],
]);

function kindOf(name: string, bytes: Uint8Array): Kind {
  const known = fileKind(bytes);
  if (known) return known;
  const start = new TextDecoder().decode(bytes.subarray(0, 1000));
  const listsNumbers = /\d/.test(start) && !/[a-z{]/i.test(start);
  return listsNumbers ? 'input' : (KIND_BY_EXTENSION.get(name.split('.').at(-1)!.toLowerCase()) ?? 'assembly');
}

/** Sends each file to the part of the page that it belongs in, whichever way it came. */
export class FileOpener {
  readonly #program: ProgramPanel;
  readonly #verifier: VerifierPanel;
  readonly #payment: PaymentPanel;
  readonly #onProgram: () => void;

  constructor(program: ProgramPanel, verifier: VerifierPanel, payment: PaymentPanel, onProgram: () => void) {
    this.#program = program;
    this.#verifier = verifier;
    this.#payment = payment;
    this.#onProgram = onProgram;
  }

  async open(files: readonly File[]): Promise<void> {
    const problems = { program: [] as string[], verifier: [] as string[] };
    const read: { name: string; bytes: Uint8Array; kind: Kind }[] = [];
    for (const file of files) {
      try {
        checkFileSize(file.size);
        const bytes = new Uint8Array(await file.arrayBuffer());
        read.push({ name: file.name, bytes, kind: kindOf(file.name, bytes) });
      } catch (error) {
        problems.program.push(`${file.name}: ${messageOf(error)}`);
      }
    }

    const opened: string[] = [];
    const isForVerifier = ({ kind }: { kind: Kind }): boolean => kind === 'claim' || kind === 'proof';
    const order = ({ kind }: { kind: Kind }): number => OPENED_LATER.indexOf(kind);
    const isJob = ({ kind }: { kind: Kind }): boolean => kind === 'job';
    const together: NamedJob[] | undefined = read.filter(isJob).length > 1 ? [] : undefined;
    const programs = read.filter(({ kind }) => PROGRAM_KINDS.includes(kind) && !(together && kind === 'job'));
    for (const file of read.toSorted((a, b) => order(a) - order(b))) {
      try {
        if (programs.indexOf(file) > 0) throw new Error('not opened, since the editor holds one program');
        if (together && isJob(file)) together.push({ name: file.name, job: jobFromJson(file.bytes) });
        else this.#openOne(file.name, file.bytes, file.kind);
        if (!isForVerifier(file) && !(together && isJob(file))) opened.push(file.name);
      } catch (error) {
        problems[isForVerifier(file) ? 'verifier' : 'program'].push(`${file.name}: ${messageOf(error)}`);
      }
    }

    if (problems.program.length > 0) say(byId('file-note'), problems.program.join('\n'), 'bad');
    else if (opened.length > 0) say(byId('file-note'), `Opened ${opened.join(', ')}.`);
    if (problems.program.length + opened.length > 0) byId('file-note').scrollIntoView({ block: 'nearest' });
    if (opened.length > 0) this.#onProgram();
    if (together?.length) this.#payment.open(together);
    if (!read.some(isForVerifier)) return;
    if (problems.verifier.length > 0) say(this.#verifier.note, problems.verifier.join('\n'), 'bad');
    else await this.#verifier.check();
    this.#verifier.reveal();
  }

  #openOne(name: string, bytes: Uint8Array, kind: Kind): void {
    const program = this.#program;
    const verifier = this.#verifier;
    switch (kind) {
      // The slot is emptied first, so that a file which cannot be read never leaves an older one in its place.
      case 'claim':
        verifier.setClaim(name, undefined);
        return verifier.setClaim(name, claimFromJson(bytes));
      case 'proof':
        verifier.setProof(name, undefined);
        return verifier.setProof(name, proofFromBytes(bytes));
      case 'job': {
        const job = jobFromJson(bytes);
        return program.openFile(name, executionToText(job), {
          claim: job.claim,
          maxLog2PaddedHeight: job.maxLog2PaddedHeight,
        });
      }
      case 'state':
        return program.openFile(name, executionToText(stateFromJson(bytes).execution));
      case 'program':
        return program.openFile(name, { source: disassemble(programFromJson(bytes)) });
      case 'assembly':
        return program.openFile(name, { source: decodeText(bytes) });
      case 'non-determinism':
        return program.fill(secretsToText(nonDeterminismFromJson(bytes)));
      case 'input':
        return program.fill({ publicInput: parseInput(bytes).join(', ') });
    }
  }
}

/** Takes files that are dropped anywhere on the page, or chosen through a button marked `data-open`. */
export function listenForFiles(opener: FileOpener): void {
  const picker = byId<HTMLInputElement>('picker');
  for (const button of document.querySelectorAll('[data-open]')) button.addEventListener('click', () => picker.click());
  picker.addEventListener('change', () => {
    void opener.open([...picker.files!]);
    // Choosing the same file again is a change too.
    picker.value = '';
  });

  let depth = 0;
  const onFiles = (type: 'dragenter' | 'dragleave' | 'dragover' | 'drop', act: (files: FileList) => void): void => {
    const listener = (event: DragEvent): void => {
      if (!event.dataTransfer?.types.includes('Files')) return;
      // Neither the browser nor the editor may take the file for itself.
      event.preventDefault();
      event.stopPropagation();
      act(event.dataTransfer.files);
      byId('drop-hint').hidden = depth === 0;
    };
    window.addEventListener(type, listener, { capture: true });
  };
  onFiles('dragenter', () => depth++);
  onFiles('dragleave', () => (depth = Math.max(0, depth - 1)));
  onFiles('dragover', () => {});
  onFiles('drop', (files) => {
    depth = 0;
    void opener.open([...files]);
  });
}
