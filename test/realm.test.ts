// Each call gets a copy of its arguments that another realm has made, and must answer as it does for the originals.
import { createContext, runInContext } from 'node:vm';
import { expect, it } from 'vitest';
import { toTritonError } from '../src/backend/remote-errors.js';
import { Circuit, CircuitBuilder } from '../src/entries/air.js';
import {
  assemble,
  claimFromJson,
  claimToJson,
  programToJson,
  proofFromBytes,
  proofToBytes,
} from '../src/entries/index.js';
import { base, extension, Fri, MerkleTree, Polynomial } from '../src/entries/math.js';
import { createMainTable } from '../src/entries/tables.js';
import { decodeFromMemory, disassemble, felt } from '../src/entries/tasm.js';
import { verify } from '../src/entries/verify.js';
import { FACTORS, openEngine, QUICK } from './engine/support.js';

const context = createContext();

function foreign<T>(value: T): T {
  if (typeof value !== 'object' || value === null) return value;
  const Class = runInContext(value.constructor.name, context);
  expect(Class).not.toBe(value.constructor);
  if (Array.isArray(value)) return Class.from(value, foreign);
  if (value.constructor !== Object) return new Class(value);
  return Class.fromEntries(Object.entries(value).map(([key, field]) => [key, foreign(field)]));
}

function expectSameAnswer<T>(argument: T, call: (argument: T) => unknown) {
  expect(call(foreign(argument))).toEqual(call(argument));
}

it('proves, verifies and converts', async () => {
  const engine = await openEngine();
  const nonDeterminism = { individualTokens: BigUint64Array.of(7n, 13n), ram: new Map([[1n, 2n]]) };
  const job = { ...FACTORS, program: assemble(FACTORS.program), nonDeterminism };
  const options = { ...QUICK, insecureSeed: new Uint8Array(32).fill(1) };
  const { claim, proof } = await engine.prove(foreign(job), foreign(options));
  expect(proofToBytes(foreign(proof))).toEqual(proofToBytes((await engine.prove(job, options)).proof));
  expect(await engine.verify(foreign(claim), foreign(proof), QUICK)).toBe(true);
  expect(verify(foreign(claim), foreign(proof), QUICK)).toBe(true);
  expect(proofFromBytes(foreign(proofToBytes(proof)).buffer).words.join()).toBe(proof.words.join());
  expect(claimFromJson(foreign(new TextEncoder().encode(claimToJson(claim))))).toEqual(claim);
  expectSameAnswer(job.program, programToJson);
  expect((await createMainTable(foreign(job), foreign(options))).claim).toEqual(claim);
});

it('computes in the toolbox', async () => {
  const words = BigUint64Array.from({ length: 10 }, (_, index) => BigInt(index));
  expectSameAnswer(words, (given) => base.unpack(given).join());
  expectSameAnswer(words.slice(0, 6), (given) => extension.pack(given).join());
  expectSameAnswer(words, (given) => new MerkleTree(given).root.join());
  const builder = new CircuitBuilder();
  expectSameAnswer(words, (main) => new Circuit([builder.main(3)]).evaluate({ main }));
  expectSameAnswer(new Map([[4n, 5n]]), (ram) => decodeFromMemory(ram, 4n, felt));
  expectSameAnswer(assemble('push 1 halt'), disassemble);

  const fri = new Fri(16, QUICK);
  const { root, proof } = await fri.prove(Polynomial.from(extension, [1, 2]).evaluateOnCoset(fri.domain));
  expectSameAnswer(proof, (given) => fri.verify(root, given));
});

it("keeps an error's message and stack", () => {
  const error = runInContext('new RangeError("too far")', context);
  expect(toTritonError(error)).toMatchObject({ message: 'unexpected failure: too far', stack: error.stack });
});
