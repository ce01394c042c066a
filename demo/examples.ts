import factors from './examples/factors.tasm?raw';
import fibonacci from './examples/fibonacci.tasm?raw';
import membership from './examples/membership.tasm?raw';
import preimage from './examples/preimage.tasm?raw';
import squares from './examples/squares.tasm?raw';
import type { JobText } from './job-text.js';

export interface Example extends Partial<JobText> {
  readonly name: string;
  readonly source: string;
}

export const EXAMPLES: readonly Example[] = [
  {
    name: 'Preimage of a hash',
    source: preimage,
    publicInput:
      '14343483176316916536, 16053697709433180373, 10495444410766295715, 14126358222874354813, 8295273453541275177',
    tokens: '31, 41, 59, 26, 53',
  },
  { name: 'Fibonacci numbers', source: fibonacci, publicInput: '90' },
  { name: 'Secret factors', source: factors, publicInput: '4294967297', tokens: '641, 6700417' },
  {
    name: 'Anonymous membership',
    source: membership,
    publicInput:
      '519244175709548020, 14917488742529096275, 18346899970865777619, 5575555373375417495, 7036074233590082946',
    tokens: '5, 27, 18, 28, 18, 28',
    digests: [
      '1f8873da5c77d939793e701f27f661d13dfebc28b29cb937111281b84f0750082fdff33ca4970763',
      '62fe530624b9c4848e79f0d7788e717849ebcd1afc72fbab76e2a8f599581ee213396ef0fc7defe5',
      'bda89a392493400a577cdbfcbfdaf05127ad6c0bb04f2533be7bf4658f2e4995e96af058de68aafd',
    ].join('\n'),
  },
  { name: 'Squares in RAM', source: squares, publicInput: '150' },
];
