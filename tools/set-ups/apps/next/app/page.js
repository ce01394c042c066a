'use client';
import { useEffect, useState } from 'react';
import { verify } from 'triton-webgpu/verify';
// The test writes this file from the manual.
import { useEngine } from './use-engine.js';

const JOB = { program: 'divine 1 dup 0 mul write_io 1 halt', nonDeterminism: { individualTokens: [12] } };

function Prover() {
  const { engine, error } = useEngine();
  const [outcome, setOutcome] = useState();
  const prove = () =>
    engine
      .prove(JOB)
      .then(({ claim, proof }) => verify(claim, proof) && `verified ${claim.output}`)
      .catch(String)
      .then(setOutcome);
  return (
    <>
      <button onClick={prove}>Prove</button>
      <output>{outcome ?? error?.message ?? (engine && 'ready')}</output>
    </>
  );
}

export default function Page() {
  const [shown, setShown] = useState(false);
  // Mounted after hydration, so that StrictMode is sure to mount it twice.
  useEffect(() => setShown(true), []);
  return (
    <>
      <button onClick={() => setShown(false)}>Leave</button>
      {shown && <Prover />}
    </>
  );
}
