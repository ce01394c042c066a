// What a real GPU's compiler makes of the kernels, and the time that follows from it. No GPU is needed.
import { shaderFiles } from '../build/wgsl/preprocess.js';
import { alignColumns } from '../../src/cli/table.js';
import { callsOfProof } from './shaders/counted-work.js';
import { kernelStats, machineCode } from './shaders/gpu-stats.js';
import { hlslSeconds } from './shaders/hlsl-time.js';
import { shapeOf } from './shaders/machine-code.js';
import { MODEL_GPU, modelTime } from './shaders/model.js';
import { ToolsMissing } from './shaders/tool.js';
import { tip5Costs, transformCostPerPoint, transformPasses, type Shapes } from './shaders/unit-costs.js';

const LOG2_HEIGHT = 16;

/** For one kernel in one of Windows' compilers. */
const COMPILE_LIMIT_SECONDS = 30;

function figure(value: number, decimals = 0): string {
  return value.toLocaleString('en', { minimumFractionDigits: decimals, maximumFractionDigits: decimals });
}

function kernelTable(): string {
  const rows = shaderFiles().map((file) => {
    const { instructions, registers, spilledRegisters, scratchBytes, workgroupBytes, wavesPerSimd } = kernelStats(file);
    const figures = [instructions, registers, spilledRegisters, scratchBytes, workgroupBytes, wavesPerSimd];
    return [file, ...figures.map((value) => figure(value))];
  });
  const heading = ['Kernel', 'Instructions', 'Registers', 'Spills', 'Scratch', 'Workgroup bytes', 'Waves a SIMD'];
  return alignColumns([heading, ...rows]);
}

function derivedTable({ absorb, ntt }: Shapes): string {
  const butterfly = (inverse: boolean): string =>
    figure(transformCostPerPoint(ntt, LOG2_HEIGHT, inverse) / (LOG2_HEIGHT / 2), 1);
  return alignColumns([
    ['Measure', 'Found', 'Target, at most'],
    ['Instructions in a round of Tip5', figure(tip5Costs(absorb).round), '5,000'],
    [`Instructions for a butterfly, transform of 2^${LOG2_HEIGHT}`, butterfly(false), '90'],
    ['The same, inverse transform', butterfly(true), '90'],
    ['Passes over memory in either', figure(transformPasses(LOG2_HEIGHT)), '2'],
  ]);
}

async function modelTable(shapes: Shapes): Promise<string> {
  const rows = [...modelTime(await callsOfProof(LOG2_HEIGHT), shapes)].sort(([, a], [, b]) => b.seconds - a.seconds);
  const total = rows.reduce((sum, [, { seconds }]) => sum + seconds, 0);
  const heading = ['Kernel', 'Unit', 'Millions', 'G instructions', 'GB', 'Dispatches', 'ms'];
  const lines = rows.map(([kernel, { unit, units, instructions, words, dispatches, seconds }]) => [
    kernel,
    unit,
    ...[units / 1e6, instructions / 1e9, (8 * words) / 1e9].map((value) => figure(value, 1)),
    figure(dispatches),
    figure(1000 * seconds, 1),
  ]);
  return alignColumns([heading, ...lines, ['all', '', '', '', '', '', figure(1000 * total, 1)]], 2);
}

async function onRdna(): Promise<string> {
  const [absorb, ntt, circuit, dot] = ['absorb', 'ntt', 'circuit', 'dot'].map((file) => shapeOf(machineCode(file)));
  const shapes = { absorb, ntt, circuit, dot };
  return [
    "On RDNA 2, by naga and Mesa's driver:",
    kernelTable(),
    derivedTable(shapes),
    `A MODEL, not a measurement: the kernels of a 2^${LOG2_HEIGHT} proof on a ${MODEL_GPU.name} that never stalls.`,
    await modelTable(shapes),
  ].join('\n\n');
}

function onWindows(): string {
  const files = shaderFiles();
  const [dxc, fxc] = (['dxc', 'fxc'] as const).map((compiler) => {
    const times = hlslSeconds(files, compiler, COMPILE_LIMIT_SECONDS);
    const total = times.reduce<number>((sum, time) => sum + (time ?? COMPILE_LIMIT_SECONDS), 0);
    const cells = times.map((time) => (time === null ? `over ${COMPILE_LIMIT_SECONDS}` : figure(time, 2)));
    return [...cells, `${times.includes(null) ? 'over ' : ''}${figure(total, 2)}`];
  });
  const rows = [...files, 'all'].map((name, index) => [name, dxc[index], fxc[index]]);
  return [
    "CPU seconds of Windows' compilers on naga's HLSL, under Wine. DXC's target is at most 4 each, and 10 in all:",
    alignColumns([['Kernel', 'DXC', 'FXC'], ...rows]),
  ].join('\n\n');
}

/** Without a tool, its part says what to install. */
async function part(tool: string, measure: () => string | Promise<string>): Promise<string> {
  try {
    return await measure();
  } catch (error) {
    if (error instanceof ToolsMissing) return `Not measured: ${tool} cannot run. ${error.message}`;
    throw error;
  }
}

export async function measureShaders(): Promise<string> {
  return [await part('tools/gpu-stats', onRdna), await part('tools/hlsl-time.ts', onWindows)].join('\n\n');
}
