import fc from 'fast-check';

// Set PROPERTY_SEED to try the property tests on other inputs.
fc.configureGlobal({ seed: Number(process.env.PROPERTY_SEED ?? 1), endOnFailure: true });
