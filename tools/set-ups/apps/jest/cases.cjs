// The tests, for the package as each module system gives it.
exports.testNode = ({ createEngine, proofFromBytes, proofToBytes, TritonError }, { verify }) =>
  test("verifies the engine's own proof", async () => {
    const engine = await createEngine();
    try {
      const { claim, proof } = await engine.prove({
        program: 'divine 1 dup 0 mul write_io 1 halt',
        nonDeterminism: { individualTokens: [12] },
      });
      expect(claim.output).toEqual([144n]);
      expect(await engine.verify(claim, proof)).toBe(true);
      expect(verify(claim, proof)).toBe(true);
      expect(verify(claim, proofFromBytes(proofToBytes(proof)))).toBe(true);
      expect(() => verify({ ...claim, output: [145n] }, proof)).toThrow(TritonError);
    } finally {
      await engine.close();
    }
  }, 300_000);

exports.testJsdom = ({ claimFromJson, createEngine }) =>
  test('names the environment to use', async () => {
    const advice = { code: 'BACKEND_UNAVAILABLE', message: expect.stringContaining('@jest-environment node') };
    await expect(createEngine()).rejects.toMatchObject(advice);
    expect(() => claimFromJson(new Uint8Array(2))).toThrow(expect.objectContaining(advice));
  });
